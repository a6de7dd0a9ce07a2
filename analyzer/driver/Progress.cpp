#include "analyzer/driver/Progress.h"

#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/FormatVariadic.h"
#include "llvm/Support/Process.h"
#include "llvm/Support/raw_ostream.h"

using namespace llvm;
using namespace wakeproof;

static constexpr llvm::StringLiteral WipeLine = "\r\x1b[K";

Progress::~Progress() {
  if (Style == ProgressStyle::Line)
    errs() << WipeLine;
}

void Progress::show(size_t Index, StringRef Item) const {
  if (Style == ProgressStyle::Log)
    errs() << Verb << ' ' << Item << '\n';
  if (Style != ProgressStyle::Line)
    return;
  std::string Line = formatv("[{0}/{1}] {2} ", Index + 1, Total, Verb);
  // A line that wraps could not be wiped.
  size_t Columns = sys::Process::StandardErrColumns();
  if (Columns <= Line.size())
    Columns = 80;
  for (char C : Item.take_back(Columns - Line.size() - 1))
    Line += isPrint(C) ? C : '?';
  errs() << WipeLine + Line;
}
