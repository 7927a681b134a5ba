#pragma once

#include <deque>
#include <mutex>
#include <utility>

namespace haft {

// Makes an object that is never destroyed, for what C may use after its environment has ended.
template <typename T, typename... Arguments>
T& immortal(Arguments&&... arguments) {
  struct Store {
    std::mutex mutex;
    std::deque<T> objects;
  };
  static Store& store = *new Store;
  const std::lock_guard lock(store.mutex);
  return store.objects.emplace_back(std::forward<Arguments>(arguments)...);
}

}  // namespace haft
