// Gives some bytes a path, because glibc loads nothing from memory.
#pragma once

#include <string>
#include <vector>

namespace haft::library {

class ImageFile {
 public:
  // Where to try, in order: memory, which is the empty string, and then temporary folders.
  static std::vector<std::string> places();

  ImageFile(const std::string& place, const std::string& bytes);
  ImageFile(const ImageFile&) = delete;
  ImageFile& operator=(const ImageFile&) = delete;
  ~ImageFile();

  // No loaded object has this path.
  const std::string& path() const { return path_; }

  // Empty if the file is ready.
  const std::string& problem() const { return problem_; }

  // For a file that has been loaded. Debuggers open each object by its path, and one in memory has
  // its descriptor's number there, which must not come to mean a pipe.
  void keepOpen();

 private:
  bool createInMemory();
  bool createIn(const std::string& folder);
  bool fill(const std::string& bytes) const;

  int descriptor_ = -1;
  bool isOnDisk_ = false;
  std::string path_;
  std::string problem_;
};

}  // namespace haft::library
