#include "loader/preface.h"

#ifdef __GLIBC__

#include <dlfcn.h>
#include <link.h>

#include <algorithm>
#include <mutex>
#include <vector>

#include "loader/elf_image.h"
#include "loader/host.h"
#include "loader/image_file.h"
#include "loader/interpose.h"

namespace haft::library {
namespace {

// The libraries that were opened as global. The loader itself would search them only after Node.
struct GlobalLibraries {
  std::mutex mutex;
  std::vector<std::string> paths;
};
GlobalLibraries& globals = *new GlobalLibraries;

std::string prefaceOf(const std::string& path) {
  std::vector<std::string> needed = Host::get().preloads();
  needed.push_back(path);
  const std::lock_guard lock(globals.mutex);
  needed.insert(needed.end(), globals.paths.begin(), globals.paths.end());
  return elfImage(withInterposers(Host::get().symbols()), needed);
}

bool loadPreface(const std::string& path, int flags, std::string& problem) {
  const std::string image = prefaceOf(path);
  std::string obstacles;
  for (const std::string& place : ImageFile::places()) {
    ImageFile file(place, image);
    std::string obstacle = file.problem();
    if (obstacle.empty()) {
      // Not `dlopen`, where the sanitizers refuse RTLD_DEEPBIND because it would hide them. The
      // preface keeps them in sight.
      if (dlmopen(LM_ID_BASE, file.path().c_str(), flags | RTLD_DEEPBIND) != nullptr) {
        file.keepOpen();
        return true;
      }
      obstacle = dlerror();
      const bool isLibrarysFault = obstacle.rfind(file.path() + ':', 0) != 0;
      if (isLibrarysFault) {
        problem = obstacle;
        return false;
      }
    }
    obstacles += (obstacles.empty() ? "" : "; ") + obstacle;
  }
  problem = "haft must write a small file to load a library, and cannot (" + obstacles +
            "). Mount /proc, or set TMPDIR to a writable folder";
  return false;
}

}  // namespace

void* openBehindPreface(const std::string& path, int flags, std::string& problem) {
  // A library that is there already has been bound, and needs no preface.
  void* library = dlopen(path.c_str(), flags | RTLD_NOLOAD);
  if (library == nullptr) {
    if (!loadPreface(path, flags, problem)) return nullptr;
    library = dlopen(path.c_str(), flags | RTLD_NOLOAD);
  }
  if (library == nullptr) {
    problem = "It was loaded, but cannot be found again by this name";
  } else if ((flags & RTLD_GLOBAL) != 0) {
    const std::string name = static_cast<link_map*>(library)->l_name;
    const std::lock_guard lock(globals.mutex);
    auto& paths = globals.paths;
    if (std::find(paths.begin(), paths.end(), name) == paths.end()) paths.push_back(name);
  }
  return library;
}

}  // namespace haft::library

#endif
