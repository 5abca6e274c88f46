#ifndef REGIONMG_EXCHANGE_HPP
#define REGIONMG_EXCHANGE_HPP

#include "RegionMG_Plan.hpp"
#include "RegionMG_Values.hpp"

namespace RegionMG::Details {

/// A channel between two device buffers, staged through the host where the device needs it.
class DeviceChannel {
 public:
  DeviceChannel(const Plan& plan, int width, std::size_t elementBytes);

  const Values& asked() const { return asked_; }
  const Values& served() const { return served_; }

  void toAskers() const;
  void toServers() const;

  std::size_t bytes() const { return asked_.bytes() + served_.bytes(); }

 private:
  Channel channel_;
  std::size_t itemBytes_;
  Values asked_;
  Values served_;
  Array<char>::HostMirror hostAsked_;
  Array<char>::HostMirror hostServed_;
};

/// Moves entries between the vectors that hold originals and those that hold copies of them.
class Exchange {
 public:
  /// `originals` has `width` places per served item of the plan, and `copies` per wanted item.
  Exchange(const Plan& plan, const std::vector<int>& originals, const std::vector<int>& copies,
           int width, std::size_t elementBytes);

  /// Each copy takes its original's value.
  void spread(const ConstValues& originals, const Values& copies) const;

  /// Each original gains its copies' values, in a fixed order, and the copies become zero.
  void addBack(const Values& copies, const Values& originals) const;

  std::size_t bytes() const;

 private:
  DeviceChannel channel_;
  Array<int> originals_;
  Array<int> copies_;
  Array<int> byOriginal_;  ///< The served buffer's entries, sorted by their original.
};

}  // namespace RegionMG::Details

#endif
