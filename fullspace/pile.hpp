// Storage that is filled from one end, again and again.
#pragma once

#include <algorithm>
#include <cstdlib>
#include <memory>
#include <new>

namespace nadir {

/// Unlike std::vector, it leaves new elements unset, and grows without holding two copies. T must
/// be trivially copyable.
template <class T>
class Pile {
 public:
  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] T* begin() const { return elements_.get(); }
  [[nodiscard]] T* end() const { return begin() + size_; }

  /// Makes room for `count` elements from end() on, and returns end().
  T* room_for(std::size_t count) {
    if (size_ + count > capacity_) grow(std::max(size_ + count, 2 * capacity_));
    return end();
  }
  /// The new size must lie within the room that has been made.
  void resize(std::size_t size) { size_ = size; }
  void set_end(const T* last) { size_ = last - begin(); }

 private:
  struct Free {
    void operator()(T* elements) const { std::free(elements); }
  };

  [[gnu::noinline]] void grow(std::size_t capacity) {
    T* old = elements_.release();
    T* grown = static_cast<T*>(std::realloc(old, capacity * sizeof(T)));
    elements_.reset(grown == nullptr ? old : grown);
    if (grown == nullptr) throw std::bad_alloc();
    capacity_ = capacity;
  }

  std::unique_ptr<T, Free> elements_;
  std::size_t size_ = 0;
  std::size_t capacity_ = 0;
};

}  // namespace nadir
