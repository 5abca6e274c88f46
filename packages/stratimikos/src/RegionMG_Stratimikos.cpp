#include "RegionMG_Stratimikos.hpp"

#include <TpetraCore_ETIHelperMacros.h>

#include <Teuchos_AbstractFactoryStd.hpp>
#include <Teuchos_ParameterListAcceptorDefaultBase.hpp>
#include <Thyra_DefaultPreconditioner.hpp>
#include <Thyra_PreconditionerFactoryBase.hpp>
#include <Thyra_TpetraLinearOp.hpp>

#include "RegionMG_Parameters.hpp"
#include "RegionMG_TpetraOperator.hpp"

namespace RegionMG {
namespace {

using Teuchos::ParameterList;
using Teuchos::RCP;
using Operator = Thyra::LinearOpBase<double>;
using Source = Thyra::LinearOpSourceBase<double>;
using Preconditioner = Thyra::PreconditionerBase<double>;
using Holder = Thyra::DefaultPreconditioner<double>;

/// Removes "user data"/"Layout" from the list. Without it the layout is empty, and so is found.
template <class GO>
RegionLayout<GO> takeLayout(ParameterList& params) {
  if (!params.isSublist("user data") || !params.sublist("user data").isParameter("Layout"))
    return {};
  ParameterList& data = params.sublist("user data");
  RCP<const RegionLayout<GO>> layout;
  if (const auto* given = data.getPtr<RCP<const RegionLayout<GO>>>("Layout")) layout = *given;
  if (const auto* given = data.getPtr<RCP<RegionLayout<GO>>>("Layout")) layout = *given;
  if (layout.is_null())
    throw InputError(
        "\"Layout\" in \"user data\" must be a Teuchos::RCP to a RegionLayout of the matrix's "
        "global ordinal type, and not null");
  data.remove("Layout");
  return *layout;
}

/// What depends on one choice of Tpetra's types.
struct TpetraTypes {
  bool (*wraps)(const Operator& A);
  RCP<Operator> (*precondition)(const Operator& A, ParameterList params);
};

template <class LO, class GO, class NO>
constexpr TpetraTypes typesFor() {
  using Wrapper = Thyra::TpetraLinearOp<double, LO, GO, NO>;
  return {[](const Operator& A) { return dynamic_cast<const Wrapper*>(&A) != nullptr; },
          [](const Operator& A, ParameterList params) -> RCP<Operator> {
            const RegionLayout<GO> layout = takeLayout<GO>(params);
            const auto M = Teuchos::rcp(new TpetraOperator<double, LO, GO, NO>(
                dynamic_cast<const Wrapper&>(A).getConstTpetraOperator(), layout, params));
            return Thyra::tpetraLinearOp<double, LO, GO, NO>(A.domain(), A.range(), M);
          }};
}

TPETRA_ETI_MANGLING_TYPEDEFS()
#define REGIONMG_TYPES(LO, GO, NO) typesFor<LO, GO, NO>(),
constexpr TpetraTypes enabledTypes[] = {TPETRA_INSTANTIATE_LGN(REGIONMG_TYPES)};

/// Null unless A wraps a Tpetra::Operator.
const TpetraTypes* typesOf(const RCP<const Operator>& A) {
  for (const TpetraTypes& types : enabledTypes)
    if (A.get() != nullptr && types.wraps(*A)) return &types;
  return nullptr;
}

Holder& holderOf(Preconditioner* preconditioner) {
  auto* holder = dynamic_cast<Holder*>(preconditioner);
  if (holder == nullptr) throw InputError("the preconditioner does not come from createPrec()");
  return *holder;
}

class Factory : public Thyra::PreconditionerFactoryBase<double>,
                public Teuchos::ParameterListAcceptorDefaultBase {
 public:
  bool isCompatible(const Source& source) const override {
    return typesOf(source.getOp()) != nullptr;
  }

  RCP<Preconditioner> createPrec() const override { return Teuchos::rcp(new Holder); }

  /// Always a fresh setup: Thyra does not say whether the matrix kept its pattern.
  void initializePrec(const RCP<const Source>& source, Preconditioner* preconditioner,
                      Thyra::ESupportSolveUse /*use*/) const override {
    Holder& holder = holderOf(preconditioner);
    const RCP<const Operator> A = source.is_null() ? Teuchos::null : source->getOp();
    const TpetraTypes* types = typesOf(A);
    if (types == nullptr)
      throw InputError("RegionMG needs a Thyra operator that wraps a Tpetra::CrsMatrix, but got " +
                       (A.is_null() ? "a null pointer" : A->description()));
    const RCP<const ParameterList> params = getParameterList();
    // The last hierarchy goes first, so that two never take memory together.
    holder.uninitialize();
    holder.initializeUnspecified(
        types->precondition(*A, params.is_null() ? ParameterList() : *params));
  }

  void uninitializePrec(Preconditioner* preconditioner, RCP<const Source>* source,
                        Thyra::ESupportSolveUse* use) const override {
    holderOf(preconditioner).uninitialize();
    if (source != nullptr) *source = Teuchos::null;
    if (use != nullptr) *use = Thyra::SUPPORT_SOLVE_UNSPECIFIED;
  }

  /// The list is checked at setup, where all ranks can throw together.
  void setParameterList(const RCP<ParameterList>& params) override { setMyParamList(params); }

  RCP<const ParameterList> getValidParameters() const override {
    return RegionMG::getValidParameters();
  }

  std::string description() const override { return "RegionMG"; }
};

}  // namespace

void enableRegionMG(Stratimikos::DefaultLinearSolverBuilder& builder, const std::string& name) {
  if (name == "None" ||
      builder.getValidParameters()->sublist("Preconditioner Types").isSublist(name))
    throw InputError("the builder already has a preconditioner named \"" + name + '"');
  builder.setPreconditioningStrategyFactory(
      Teuchos::abstractFactoryStd<Thyra::PreconditionerFactoryBase<double>, Factory>(), name);
}

}  // namespace RegionMG
