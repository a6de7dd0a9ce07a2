#include "petri/PrintableName.h"

#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/ConvertUTF.h"

using namespace llvm;

std::string wakeproof::petri::printableName(StringRef Name) {
  std::string Text;
  while (!Name.empty()) {
    const UTF8 *Next = Name.bytes_begin();
    UTF32 Code = 0;
    bool Valid = convertUTF8Sequence(&Next, Name.bytes_end(), &Code,
                                     strictConversion) == conversionOK;
    bool Control = Code < 0x20 || (Code >= 0x7F && Code < 0xA0);
    size_t Length = 1;
    if (Valid && !Control && Code != 0xFFFE && Code != 0xFFFF) {
      Length = Next - Name.bytes_begin();
      Text += Name.take_front(Length);
    } else {
      Text += "\\x" + toHex(Name.take_front());
    }
    Name = Name.drop_front(Length);
  }
  return Text;
}
