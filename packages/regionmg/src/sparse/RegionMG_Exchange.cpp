#include "RegionMG_Exchange.hpp"

#include <numeric>

namespace RegionMG::Details {
namespace {

/// The first entry of each group adds up the whole group.
template <class Y, class X>
void addGroups(Y* y, const X* buffer, const int* at, const int* sorted, int count) {
  Kokkos::parallel_for(
      "RMG::addBack", Range(0, count), KOKKOS_LAMBDA(int first) {
        const int place = at[sorted[first]];
        if (first > 0 && at[sorted[first - 1]] == place) return;
        Y sum = y[place];
        for (int e = first; e < count && at[sorted[e]] == place; ++e)
          sum += static_cast<Y>(buffer[sorted[e]]);
        y[place] = sum;
      });
}

void stage(const Array<char>::HostMirror& host, const Values& device) {
  if (host.data() == device.storage().data()) return ExecutionSpace().fence();
  Kokkos::deep_copy(host, device.storage());
}

void unstage(const Values& device, const Array<char>::HostMirror& host) {
  if (host.data() != device.storage().data()) Kokkos::deep_copy(device.storage(), host);
}

}  // namespace

DeviceChannel::DeviceChannel(const Plan& plan, int width, std::size_t elementBytes)
    : channel_(plan.channel()),
      itemBytes_(width * elementBytes),
      asked_(plan.order().size() * width, elementBytes),
      served_(plan.served().size() * width, elementBytes),
      hostAsked_(Kokkos::create_mirror_view(asked_.storage())),
      hostServed_(Kokkos::create_mirror_view(served_.storage())) {}

void DeviceChannel::toAskers() const {
  if (bytes() == 0) return;
  stage(hostServed_, served_);
  channel_.toAskers(hostServed_.data(), hostAsked_.data(), itemBytes_);
  unstage(asked_, hostAsked_);
}

void DeviceChannel::toServers() const {
  if (bytes() == 0) return;
  stage(hostAsked_, asked_);
  channel_.toServers(hostAsked_.data(), hostServed_.data(), itemBytes_);
  unstage(served_, hostServed_);
}

Exchange::Exchange(const Plan& plan, const std::vector<int>& originals,
                   const std::vector<int>& copies, int width, std::size_t elementBytes)
    : channel_(plan, width, elementBytes), originals_(upload(originals)) {
  std::vector<int> ordered;
  ordered.reserve(copies.size());
  for (const int item : plan.order())
    for (int c = 0; c < width; ++c) ordered.push_back(copies[item * width + c]);
  copies_ = upload(ordered);

  std::vector<int> sorted(originals.size());
  std::iota(sorted.begin(), sorted.end(), 0);
  if (!std::is_sorted(originals.begin(), originals.end()))
    std::stable_sort(sorted.begin(), sorted.end(),
                     [&](int a, int b) { return originals[a] < originals[b]; });
  byOriginal_ = upload(sorted);
}

void Exchange::spread(const ConstValues& originals, const Values& copies) const {
  if (channel_.bytes() == 0) return;
  gather(channel_.served(), originals, originals_);
  channel_.toAskers();
  scatter(copies, copies_, channel_.asked(), false);
}

void Exchange::addBack(const Values& copies, const Values& originals) const {
  if (channel_.bytes() == 0) return;
  gather(channel_.asked(), copies, copies_);
  channel_.toServers();
  channel_.asked().setZero();
  scatter(copies, copies_, channel_.asked(), false);
  withBoth(originals, channel_.served(), [&](auto* y, const auto* buffer) {
    addGroups(y, buffer, originals_.data(), byOriginal_.data(),
              static_cast<int>(originals_.size()));
  });
}

std::size_t Exchange::bytes() const {
  return channel_.bytes() + bytesOf(originals_) + bytesOf(copies_) + bytesOf(byOriginal_);
}

}  // namespace RegionMG::Details
