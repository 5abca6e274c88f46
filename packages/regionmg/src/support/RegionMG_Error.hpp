#ifndef REGIONMG_ERROR_HPP
#define REGIONMG_ERROR_HPP

#include <stdexcept>

namespace RegionMG {

/// A matrix, layout, file or parameter that cannot be used. Collective calls throw it on every
/// rank together, with the same message.
class InputError : public std::invalid_argument {
 public:
  using std::invalid_argument::invalid_argument;
};

}  // namespace RegionMG

#endif
