// Strings are values, and output does nothing unless it goes to one.
// RUN: %{variants} %s -std=c++20
#include "Inputs/expect.h"

#include <cstring>
#include <iomanip>
#include <iostream>
#include <sstream>
#include <stdexcept>
#include <string>
#include <string_view>

using namespace std::literals;

int main() {
  std::string S = "job", Empty;
  S += '-';
  S.append(std::to_string(12));
  EXPECT(S == "job-12" && S.size() == 6 && Empty.empty() && S != Empty);
  EXPECT("<" + S + ">" == "<job-12>"s && S.substr(4) == "12" && S < "k");
  EXPECT(S.find('-') == 3 && S.find("x") == std::string::npos);
  EXPECT(S.starts_with("job") && S.ends_with('2') && S.compare("job") > 0);
  std::string_view View = S;
  View.remove_prefix(4);
  EXPECT(View == "12"sv && std::string(View) == "12" && View[0] == '1');
  S[0] = 'm';
  EXPECT(S == "mob-12" && std::strcmp(S.c_str(), "mob-12") == 0);
  int Letters = 0;
  for (char Letter : S)
    Letters += Letter >= 'a';
  EXPECT(Letters == 3 && std::strlen("four") == 4);
  std::string Moved = std::move(S);
  EXPECT(S.empty() && !Moved.empty());
  EXPECT(std::runtime_error("why").what() == "why"s);

  std::string Path = "/a/b";
  EXPECT(Path.rfind('/') == 2 && Path.find_first_not_of("/") == 1);
  EXPECT(Path.replace(1, 1, "xy").insert(0, "~") == "~/xy/b");
  Path.erase(Path.begin());
  EXPECT(std::string(Path.begin(), Path.end()) == "/xy/b");
#ifdef __GLIBCXX__
  EXPECT(sizeof(size_t) != 8 || std::hash<std::string>()("a longer key") == 9930470830480835300u);
#endif
  EXPECT(std::stoi(" -12kg") == -12 && std::atoi("x") == 0);
  try {
    std::stoi("many");
    EXPECT(0);
  } catch (const std::invalid_argument &) {
  }

  std::stringstream Script;
  Script << "put " << 42 << '\n' << Path;
  std::string Word, Line;
  int Number = 0;
  EXPECT(Script.str() == "put 42\n/xy/b" && Script >> Word >> Number);
  EXPECT(Word == "put" && Number == 42 && std::getline(Script, Line));
  EXPECT(Line.empty() && std::getline(Script, Line) && Line == Path);
  EXPECT(Script.eof() && !(Script >> Word));

  std::ostringstream Out;
  Out << Moved << std::setw(3) << 1.5 << std::hex << std::endl;
  std::cout << Out.str() << '\n' << std::flush;
  // REACH: :[[@LINE+1]]:{{.*}}[deadlock-self-lock]
  END;
}
