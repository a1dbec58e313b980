// A computation that can pause at an iterate, and go on from there in a later call.
#pragma once

#include <array>
#include <coroutine>
#include <cstddef>
#include <exception>
#include <utility>

namespace nadir {

/// `co_await` pauses a Task, and with it those that await it, unless `paused` is null. Resuming
/// `*paused` lets them go on.
struct Pause {
  std::coroutine_handle<>* paused = nullptr;

  [[nodiscard]] bool await_ready() const { return paused == nullptr; }
  void await_suspend(std::coroutine_handle<> task) const { *paused = task; }
  void await_resume() const {}
};

/// The base of a class whose functions are Tasks. It has room for their local variables, so that a
/// call takes no memory from the heap. They must end in the reverse order of their starts.
class TaskOwner {
 public:
  TaskOwner() {}  // NOLINT(modernize-use-equals-default): the room stays uninitialised
  TaskOwner(const TaskOwner&) = delete;
  TaskOwner& operator=(const TaskOwner&) = delete;

  void* take_room(std::size_t bytes) {
    const std::size_t count = cells(bytes);
    const bool fits = count <= room_.size() && used_ <= room_.size() - count;
    Cell* head = fits ? &room_[std::exchange(used_, used_ + count)] : new Cell[count];
    head->owner = fits ? this : nullptr;
    return head + 1;
  }
  static void give_back(void* room, std::size_t bytes) {
    Cell* head = static_cast<Cell*>(room) - 1;
    if (head->owner == nullptr)
      delete[] head;
    else
      head->owner->used_ -= cells(bytes);
  }

 protected:
  ~TaskOwner() = default;

 private:
  /// The first cell of a Task's room says where that came from.
  struct alignas(std::max_align_t) Cell {
    TaskOwner* owner;
  };
  static constexpr std::size_t cells(std::size_t bytes) { return 2 + (bytes - 1) / sizeof(Cell); }

  std::size_t used_ = 0;
  std::array<Cell, 256> room_;
};

/// The result of a coroutine, which starts at once and runs until it ends or pauses. Destroying a
/// paused Task abandons it.
template <class Value>
class [[nodiscard]] Task {
 public:
  struct Promise {
    Value value{};
    std::exception_ptr error;
    std::coroutine_handle<> caller = std::noop_coroutine();

    struct ReturnToCaller : std::suspend_always {
      std::coroutine_handle<> caller;
      std::coroutine_handle<> await_suspend(std::coroutine_handle<> /*ended*/) const noexcept {
        return caller;
      }
    };
    [[nodiscard]] std::suspend_never initial_suspend() const noexcept { return {}; }
    [[nodiscard]] ReturnToCaller final_suspend() const noexcept { return {{}, caller}; }
    void return_value(Value result) { value = result; }
    void unhandled_exception() { error = std::current_exception(); }
  };

  Task(std::coroutine_handle<> handle, Promise& promise) : handle_(handle), promise_(&promise) {}
  Task(Task&& other) noexcept
      : handle_(std::exchange(other.handle_, nullptr)), promise_(other.promise_) {}
  Task& operator=(Task&&) = delete;
  ~Task() {
    if (handle_) handle_.destroy();
  }

  [[nodiscard]] bool has_ended() const { return handle_.done(); }
  /// Once it has ended. Throws what it has thrown.
  Value result() const {  // NOLINT(modernize-use-nodiscard): the throw may be all that is wanted
    if (promise_->error) std::rethrow_exception(promise_->error);
    return promise_->value;
  }

  [[nodiscard]] bool await_ready() const { return has_ended(); }
  void await_suspend(std::coroutine_handle<> caller) const { promise_->caller = caller; }
  Value await_resume() const { return result(); }  // NOLINT(modernize-use-nodiscard)

 private:
  std::coroutine_handle<> handle_;
  Promise* promise_;
};

}  // namespace nadir

template <class Value, class Owner, class... Arguments>
struct std::coroutine_traits<nadir::Task<Value>, Owner&, Arguments...> {
  // NOLINTNEXTLINE(readability-identifier-naming)
  struct promise_type : nadir::Task<Value>::Promise {
    static void* operator new(std::size_t bytes, Owner& owner, const Arguments&... /*unused*/) {
      return owner.take_room(bytes);
    }
    static void operator delete(void* room, std::size_t bytes) { Owner::give_back(room, bytes); }
    nadir::Task<Value> get_return_object() {
      return {std::coroutine_handle<promise_type>::from_promise(*this), *this};
    }
  };
};
