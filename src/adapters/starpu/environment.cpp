// SPDX-License-Identifier: MPL-2.0
#include "adapters/starpu/environment.h"

#include <unistd.h>

#include <cstdlib>
#include <filesystem>

namespace dagchol::starpu {
namespace {

/// StarPU cuts its paths off at 256 characters, and adds a host name to this one.
constexpr std::size_t kLongestPath = 150;

class PrivateFolder {
 public:
  PrivateFolder() = default;
  PrivateFolder(const PrivateFolder&) = delete;
  PrivateFolder& operator=(const PrivateFolder&) = delete;
  ~PrivateFolder() {
    std::error_code ignored;
    if (m_owner == getpid()) std::filesystem::remove_all(m_path, ignored);
  }

  const char* get() {
    if (m_owner == getpid() && access(m_path.c_str(), W_OK) == 0) return m_path.c_str();
    for (const char* const parent : std::initializer_list<const char*>{
             std::getenv("TMPDIR"), "/tmp", "/dev/shm", "/var/tmp", std::getenv("STARPU_HOME"), std::getenv("HOME")}) {
      if (parent == nullptr || parent[0] != '/') continue;
      m_path = std::string(parent) + "/dagcholesky-XXXXXX";
      if (m_path.size() > kLongestPath || mkdtemp(m_path.data()) == nullptr) continue;
      m_owner = getpid();
      return m_path.c_str();
    }
    m_owner = 0;
    return nullptr;
  }

 private:
  std::string m_path;
  /// A child of a fork leaves its parent's folder alone.
  pid_t m_owner = 0;
};

}  // namespace

Variable::Variable(const char* name, const char* value) : m_name(name) {
  if (const char* const before = std::getenv(name)) m_before = before;
  setenv(name, value, 1);
}

Variable::Variable(const char* name) : Variable(name, std::getenv(name) ? std::getenv(name) : "1") {}

Variable::~Variable() { m_before ? setenv(m_name, m_before->c_str(), 1) : unsetenv(m_name); }

const char* folderForCalibration() {
  static PrivateFolder folder;
  return folder.get();
}

}  // namespace dagchol::starpu
