// SPDX-License-Identifier: MPL-2.0
// What a build without matio has in place of the folder matio.
#include "programs/io/matlab/matlab_file.h"
#include "programs/io/common/file_error.h"

namespace dagchol::cli {

StoredMatrix readMatlab(std::string_view /*bytes*/, const std::string& name, const Request& /*request*/,
                        std::int64_t /*mostBytes*/) {
  throw FileError(name,
                  "this is a MATLAB file, but the program was built without matio; install that (libmatio-dev on "
                  "Debian) and build again, or export the matrix as Matrix Market");
}

}  // namespace dagchol::cli
