#ifndef REGIONMG_TIMER_HPP
#define REGIONMG_TIMER_HPP

#include <Teuchos_TimeMonitor.hpp>
#include <string>

namespace RegionMG::Details {

inline Teuchos::RCP<Teuchos::Time> makeTimer(const std::string& name) {
  return Teuchos::TimeMonitor::getNewCounter("RegionMG: " + name);
}

/// Times a scope of setup, in the stacked timer too.
class SetupTimer : public Teuchos::TimeMonitor {
 public:
  explicit SetupTimer(const std::string& name) : TimeMonitor(*makeTimer("setup: " + name)) {}
};

/// Times a scope of the cycle. It bypasses the stacked timer, which allocates on every call.
class CycleTimer {
 public:
  explicit CycleTimer(Teuchos::Time& timer) : timer_(timer.isRunning() ? nullptr : &timer) {
    if (timer_ != nullptr) timer_->start();
  }
  ~CycleTimer() {
    if (timer_ == nullptr) return;
    timer_->stop();
    timer_->incrementNumCalls();
  }
  CycleTimer(const CycleTimer&) = delete;
  CycleTimer& operator=(const CycleTimer&) = delete;

 private:
  Teuchos::Time* timer_;
};

}  // namespace RegionMG::Details

#endif
