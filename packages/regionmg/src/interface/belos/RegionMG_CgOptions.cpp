#include "RegionMG_CgOptions.hpp"

#include "RegionMG_Error.hpp"
#include "RegionMG_Text.hpp"

namespace RegionMG::Details {
namespace {

[[noreturn]] void refuse(const std::string& name, const std::string& fault) {
  throw InputError(text("RegionMG CG: \"", name, "\" ", fault));
}

/// Takes the parameter if it is there, with the type T or the type Other.
template <class T, class Other = T>
void read(const Teuchos::ParameterList& params, const std::string& name, const char* type,
          T& value) {
  if (params.isType<T>(name) || params.isType<Other>(name)) {
    value = params.isType<T>(name) ? params.get<T>(name) : static_cast<T>(params.get<Other>(name));
  } else if (params.isParameter(name)) {
    refuse(name, text("has the type ", params.getEntry(name).getAny(false).typeName(),
                      ", but must be ", type));
  }
}

void readScaling(const Teuchos::ParameterList& params, const std::string& name,
                 Belos::ScaleType& scaling) {
  if (!params.isParameter(name)) return;
  std::string value;
  read(params, name, "a string", value);
  try {
    scaling = Belos::convertStringToScaleType(value);
  } catch (const std::logic_error&) {
    refuse(name, text("is \"", value,
                      "\"; choose \"Norm of Initial Residual\", \"Norm of Preconditioned Initial "
                      "Residual\", \"Norm of RHS\" or \"None\""));
  }
}

}  // namespace

CgOptions parseCgOptions(const Teuchos::ParameterList& params) {
  CgOptions options;
  read<double, float>(params, "Convergence Tolerance", "a double", options.tolerance);
  read(params, "Maximum Iterations", "an int", options.maxIterations);
  readScaling(params, "Implicit Residual Scaling", options.scaling);
  readScaling(params, "Residual Scaling", options.scaling);
  read<int, Belos::MsgType>(params, "Verbosity", "an int", options.verbosity);
  read<int, Belos::OutputType>(params, "Output Style", "an int", options.outputStyle);
  read(params, "Output Frequency", "an int", options.outputFrequency);
  read(params, "Output Stream", "an RCP<std::ostream>", options.stream);
  read(params, "Timer Label", "a string", options.timerLabel);

  if (!(options.tolerance >= 0))
    refuse("Convergence Tolerance", text("is ", options.tolerance, ", but must be 0 or more"));
  if (options.maxIterations < 0)
    refuse("Maximum Iterations", text("is ", options.maxIterations, ", but must be 0 or more"));
  if (options.stream.is_null()) refuse("Output Stream", "is a null pointer");
  return options;
}

}  // namespace RegionMG::Details
