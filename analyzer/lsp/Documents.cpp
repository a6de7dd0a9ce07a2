#include "analyzer/lsp/Documents.h"

#include "analyzer/driver/Command.h"
#include "analyzer/lsp/Positions.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/Support/Path.h"

using namespace llvm;
using namespace wakeproof::lsp;

/// Each holds a preamble, and the memory that building it took.
static constexpr ptrdiff_t MaxCheckers = 6;
/// An editor that restores a session opens many documents at once.
static constexpr ptrdiff_t MaxRunning = 3;

Documents::Document *Documents::find(const std::string &Uri) {
  auto It = Open.find(Uri);
  return It == Open.end() ? nullptr : &It->second;
}

void Documents::open(const std::string &Uri, std::string Text, int64_t Version,
                     StringRef Language) {
  std::optional<std::string> File = fileOfUri(Uri);
  if (!File)
    return;
  const bool HasKnownEnding =
      sys::path::has_extension(*File) && fileKindOf(*File) != FileKind::Other;
  if (!HasKnownEnding && !is_contained<StringRef>({"", "c", "cpp"}, Language))
    return;
  Document &D = Open[Uri];
  D.Uri = Uri;
  D.Language = Language;
  D.File = *File;
  // Others have read the file from the disk, which mostly has the same text.
  bool IsAsOnDisk = Sources().text(*File) == Text;
  D.Text = std::move(Text);
  D.Version = Version;
  schedule(D, {});
  if (!IsAsOnDisk)
    scheduleReadersOf(D.File, {});
}

void Documents::change(const std::string &Uri, std::string Text,
                       int64_t Version, Clock::duration Delay) {
  if (Document *D = find(Uri)) {
    D->Text = std::move(Text);
    D->Version = Version;
    scheduleReadersOf(D->File, Delay);
  }
}

void Documents::save(const std::string &Uri) {
  if (Document *D = find(Uri))
    scheduleReadersOf(D->File, {});
}

void Documents::close(const std::string &Uri) {
  auto Node = Open.extract(Uri);
  if (!Node)
    return;
  Document &D = Node.mapped();
  answerWaiting(D);
  Publish(json::Object{{"uri", Uri}, {"diagnostics", json::Array()}});
  if (Sources().text(D.File) != D.Text)
    scheduleReadersOf(D.File, {});
}

void Documents::closeAll() {
  for (Document &D : make_second_range(Open))
    answerWaiting(D);
  Open.clear();
}

void Documents::changeOnDisk(StringRef Uri, Clock::duration Delay) {
  const std::optional<std::string> File = fileOfUri(Uri);
  if (!File)
    return;
  const bool IsSetting = Uri.ends_with(".json") || Uri.ends_with(".yaml");
  if (IsSetting) {
    for (Document &D : make_second_range(Open))
      schedule(D, Delay);
    return;
  }
  // The text of an open document is the client's, whatever the disk holds.
  if (none_of(make_second_range(Open),
              [&](const Document &D) { return D.File == *File; }))
    scheduleReadersOf(*File, Delay);
}

void Documents::schedule(Document &D, Clock::duration Delay) {
  D.Due = Clock::now() + Delay;
  D.Offers.clear();
  answerWaiting(D);
}

void Documents::scheduleReadersOf(const std::string &File,
                                  Clock::duration Delay) {
  std::string Uri = uriOfFile(File);
  for (Document &D : make_second_range(Open))
    if (D.File == File || !D.FilesRead || D.FilesRead->contains(Uri))
      schedule(D, Delay);
}

void Documents::findActions(const std::string &Uri, json::Value Id,
                            json::Value Range, Reply Answer) {
  Document *D = find(Uri);
  if (!D) {
    Answer(json::Array());
    return;
  }
  D->Waiting.push_back({std::move(Id), std::move(Range), std::move(Answer)});
  if (!D->Due && !D->IsRunning)
    answerWaiting(*D);
}

bool Documents::cancel(const json::Value &Id) {
  size_t Dropped = 0;
  for (Document &D : make_second_range(Open))
    Dropped += std::erase_if(D.Waiting, [&](const ActionRequest &Request) {
      return Request.Id == Id;
    });
  return Dropped != 0;
}

void Documents::answerWaiting(Document &D) {
  for (const auto &Request : std::exchange(D.Waiting, {})) {
    json::Array Actions;
    for (const json::Value &Item : D.Offers) {
      const json::Object &Offer = *Item.getAsObject();
      if (any_of(*Offer.getArray("ranges"), [&](const json::Value &Range) {
            return shareALine(Range, Request.Range);
          }))
        Actions.push_back(*Offer.get("action"));
    }
    Request.Answer(std::move(Actions));
  }
}

bool Documents::mayStart(const Document &D) const {
  return D.Due && (D.IsRunning ||
                   count_if(make_second_range(Open), [](const Document &Other) {
                     return Other.IsRunning;
                   }) < MaxRunning);
}

void Documents::endLeastRecentChecker() {
  std::vector<Document *> Alive;
  for (Document &D : make_second_range(Open))
    if (D.Checker)
      Alive.push_back(&D);
  if (std::ssize(Alive) >= MaxCheckers)
    std::ranges::min(Alive, {}, [](const Document *D) {
      return std::pair(D->IsRunning, D->Check);
    })->Checker.reset();
}

void Documents::start(Document &D) {
  D.Due.reset();
  D.Check = ++NumChecks;
  D.IsRunning = true;
  if (!D.Checker) {
    endLeastRecentChecker();
    if (Error E = Child::start([&](Channel &Server) {
                    runChecker(D.File, D.Language, Options, Server);
                  }).moveInto(D.Checker)) {
      take(D, failedAnswer(D.Check, "the analysis " + toString(std::move(E))));
      return;
    }
  }
  json::Object Texts;
  // If the file is open under two names, this one's text counts.
  for (const Document &Other : make_second_range(Open))
    if (&Other == &D || Other.File != D.File)
      Texts[Other.Uri] = Other.Text;
  D.Checker->channel().send(
      json::Object{{"check", D.Check}, {"buffers", std::move(Texts)}});
}

void Documents::take(Document &D, json::Value Message) {
  json::Object &Answer = *Message.getAsObject();
  if (Answer.getInteger("check") != D.Check)
    return;
  json::Array *Offers = Answer.getArray("offers");
  D.IsRunning = !Offers;
  // It speaks of an older text.
  if (D.Due)
    return;
  if (json::Value *Diagnostics = Answer.get("diagnostics")) {
    Publish(json::Object{{"uri", D.Uri},
                         {"version", D.Version},
                         {"diagnostics", std::move(*Diagnostics)}});
    D.FilesRead.reset();
  }
  if (const json::Array *Files = Answer.getArray("files")) {
    D.FilesRead.emplace();
    for (const json::Value &Uri : *Files)
      D.FilesRead->emplace(*Uri.getAsString());
  }
  if (Offers) {
    D.Offers = std::move(*Offers);
    answerWaiting(D);
  }
}

void Documents::receive(Document &D) {
  while (auto Message = D.Checker->channel().receive())
    take(D, cantFail(std::move(*Message)));
  if (!D.Checker->channel().hasEnded())
    return;
  if (D.IsRunning)
    take(D, failedAnswer(D.Check, "the analysis " + D.Checker->fate()));
  D.Checker.reset();
}

void Documents::advance() {
  for (Document &D : make_second_range(Open))
    if (D.Checker)
      receive(D);
  for (Document &D : make_second_range(Open))
    if (mayStart(D) && *D.Due <= Clock::now())
      start(D);
}

std::vector<Channel *> Documents::channels() {
  std::vector<Channel *> Channels;
  for (Document &D : make_second_range(Open))
    if (D.Checker)
      Channels.push_back(&D.Checker->channel());
  return Channels;
}

std::optional<std::chrono::milliseconds> Documents::timeToNextCheck() const {
  std::optional<Clock::time_point> Next;
  for (const Document &D : make_second_range(Open))
    if (mayStart(D) && (!Next || *D.Due < *Next))
      Next = D.Due;
  if (!Next)
    return std::nullopt;
  return std::chrono::ceil<std::chrono::milliseconds>(*Next - Clock::now());
}
