#include "analyzer/driver/Version.h"

#include "analyzer/BuildConfig.h"

llvm::StringRef wakeproof::toolVersion() { return WAKEPROOF_VERSION; }
