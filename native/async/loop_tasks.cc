#include "async/loop_tasks.h"

#include <utility>

namespace haft {

void LoopTasks::post(Task task) {
  if (!context_.isRunning()) return;
  expect();
  deliver(std::move(task));
}

void LoopTasks::deliver(Task task) {
  std::unique_lock lock(mutex_);
  tasks_.push_back(std::move(task));
  lock.unlock();
  waker_.wake();
}

void LoopTasks::runNext() {
  if (!context_.isRunning()) return;
  std::unique_lock lock(mutex_);
  const Task task = std::move(tasks_.front());
  tasks_.pop_front();
  lock.unlock();
  waker_.hold(-1);
  task();
  context_.settle();
}

}  // namespace haft
