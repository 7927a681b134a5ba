#include "loader/image_file.h"

#ifdef __GLIBC__

#include <dlfcn.h>
#include <fcntl.h>
#include <sys/mman.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <cstdlib>
#include <system_error>

namespace haft::library {

std::vector<std::string> ImageFile::places() {
  std::vector<std::string> places{"", "/tmp", "/dev/shm"};
  const char* chosen = secure_getenv("TMPDIR");
  if (chosen != nullptr && *chosen != '\0') places.insert(places.begin() + 1, chosen);
  return places;
}

ImageFile::ImageFile(const std::string& place, const std::string& bytes) {
  if (!(place.empty() ? createInMemory() : createIn(place)) || !fill(bytes)) {
    const std::string reason = std::generic_category().message(errno);
    problem_ = (place.empty() ? "memory" : place) + ": " + reason;
    return;
  }
  // The loader knows an object by its path, and other code may have loaded one through a descriptor
  // of this number, since closed. Another spelling leads to the same file.
  while (void* namesake = dlopen(path_.c_str(), RTLD_LAZY | RTLD_NOLOAD)) {
    dlclose(namesake);
    path_.insert(path_.rfind('/'), "/.");
  }
}

ImageFile::~ImageFile() {
  if (isOnDisk_) unlink(path_.c_str());
  if (descriptor_ >= 0) ::close(descriptor_);
}

void ImageFile::keepOpen() {
  if (!isOnDisk_) descriptor_ = -1;
}

bool ImageFile::createInMemory() {
  // Not "self", which to a debugger is the debugger; nor `getpid()`, which /proc may not agree
  // with.
  std::array<char, 32> process{};
  if (readlink("/proc/self", process.data(), process.size() - 1) < 0) return false;

  // MFD_NOEXEC_SEAL, which a hardened kernel demands and one before 6.3 refuses.
  constexpr unsigned neverExecutable = 8;
  descriptor_ = memfd_create("haft", MFD_CLOEXEC | neverExecutable);
  if (descriptor_ < 0) descriptor_ = memfd_create("haft", MFD_CLOEXEC);
  if (descriptor_ < 0) return false;
  path_ = std::string("/proc/") + process.data() + "/fd/" + std::to_string(descriptor_);
  return true;
}

bool ImageFile::createIn(const std::string& folder) {
  path_ = folder + "/haft-XXXXXX";
  descriptor_ = mkostemp(path_.data(), O_CLOEXEC);
  isOnDisk_ = descriptor_ >= 0;
  return isOnDisk_;
}

bool ImageFile::fill(const std::string& bytes) const {
  for (size_t done = 0; done < bytes.size();) {
    const ssize_t count = write(descriptor_, bytes.data() + done, bytes.size() - done);
    if (count >= 0) {
      done += count;
    } else if (errno != EINTR) {
      return false;
    }
  }
  return true;
}

}  // namespace haft::library

#endif
