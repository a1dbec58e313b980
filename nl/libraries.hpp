// The shared libraries that hold imported functions.
#pragma once

#include <functional>
#include <map>
#include <mutex>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "nl/funcadd.hpp"

namespace nadir::nl {

/// Loads libraries, offers them the services that they expect, and calls their functions.
class Libraries : private funcadd::Services {
 public:
  struct Registered {
    funcadd::Function code = nullptr;
    void* data = nullptr;
    unsigned type = 0;
    int arity = 0;  ///< As in Services::add_function.
  };

  /// Each of the `paths` fills a line or stands in quotes. A folder stands for its amplfunc.dll.
  explicit Libraries(std::string_view paths);
  Libraries(const Libraries&) = delete;
  Libraries& operator=(const Libraries&) = delete;
  ~Libraries();

  /// Null where no library has the function.
  [[nodiscard]] const Registered* find(std::string_view name) const;
  /// Why the first library that did not load failed, or nothing.
  [[nodiscard]] const std::string& failure() const { return failure_; }

  /// Completes `call` and makes it. The value is NaN where the function reports an error. Calls
  /// take turns, since libraries are written for solvers with one thread.
  double evaluate(const Registered& function, funcadd::Call call);

 private:
  void offer_services();
  void load(const std::string& path);

  std::map<std::string, Registered, std::less<>> functions_;
  std::vector<std::pair<funcadd::Cleanup, void*>> cleanups_;
  std::string failure_;
  std::mutex turn_;
};

}  // namespace nadir::nl
