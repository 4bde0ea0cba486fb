// SPDX-License-Identifier: MPL-2.0
#include "platform/program/console.h"

#include <tuple>

#ifdef _WIN32
#include <fcntl.h>
#include <io.h>
#else
#include <unistd.h>
#endif

#include "platform/win32.h"

namespace dagchol::platform {

#ifdef _WIN32

std::FILE* binaryStandardInput() {
  std::ignore = _setmode(_fileno(stdin), _O_BINARY);
  return stdin;
}

bool standardErrorIsTerminal() {
  HANDLE console = GetStdHandle(STD_ERROR_HANDLE);
  DWORD mode = 0;
  return GetConsoleMode(console, &mode) != 0 && SetConsoleMode(console, mode | ENABLE_VIRTUAL_TERMINAL_PROCESSING) != 0;
}

void writeToStandardError(std::string_view text) {
  DWORD written = 0;
  WriteFile(GetStdHandle(STD_ERROR_HANDLE), text.data(), static_cast<DWORD>(text.size()), &written, nullptr);
}

#else

std::FILE* binaryStandardInput() { return stdin; }
bool standardErrorIsTerminal() { return isatty(STDERR_FILENO) != 0; }
void writeToStandardError(std::string_view text) { std::ignore = write(STDERR_FILENO, text.data(), text.size()); }

#endif

}  // namespace dagchol::platform
