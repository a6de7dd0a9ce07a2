/// \file
/// The open documents, and when each is checked.

#ifndef WAKEPROOF_ANALYZER_LSP_DOCUMENTS_H
#define WAKEPROOF_ANALYZER_LSP_DOCUMENTS_H

#include "analyzer/lsp/Checker.h"
#include "analyzer/lsp/Child.h"

#include <map>
#include <set>

namespace wakeproof::lsp {

/// A URI that is not open is ignored throughout.
class Documents {
public:
  using Clock = std::chrono::steady_clock;
  /// Gets the parameters of a publishDiagnostics.
  using Publisher = std::function<void(llvm::json::Value)>;
  using Reply = std::function<void(llvm::json::Value)>;

  Documents(const CheckerOptions &Options, Publisher Publish)
      : Options(Options), Publish(std::move(Publish)) {}

  /// A document in another \p Language than C or C++ is ignored, unless its
  /// name says that it can be checked.
  void open(const std::string &Uri, std::string Text, int64_t Version,
            llvm::StringRef Language);
  /// The check starts once there was no change for \p Delay.
  void change(const std::string &Uri, std::string Text, int64_t Version,
              Clock::duration Delay);
  void save(const std::string &Uri);
  void close(const std::string &Uri);
  void closeAll();
  /// The file \p Uri has changed on the disk.
  void changeOnDisk(llvm::StringRef Uri, Clock::duration Delay);

  /// \p Answer gets the fixes on the lines of \p Range once they are confirmed,
  /// or none if the text changes before.
  void findActions(const std::string &Uri, llvm::json::Value Id,
                   llvm::json::Value Range, Reply Answer);
  /// Drops the request \p Id, and returns whether it was still unanswered.
  bool cancel(const llvm::json::Value &Id);

  /// Takes the checkers' answers, and starts the checks that are due.
  void advance();
  /// advance() has nothing to do until one of these speaks, or for this long.
  std::vector<Channel *> channels();
  std::optional<std::chrono::milliseconds> timeToNextCheck() const;

private:
  struct ActionRequest {
    llvm::json::Value Id;
    llvm::json::Value Range;
    Reply Answer;
  };

  struct Document {
    std::string Uri;
    std::string Language;
    /// Canonical.
    std::string File;
    std::string Text;
    int64_t Version = 0;
    std::optional<Clock::time_point> Due;
    /// The number of its latest check, and whether that is under way.
    int64_t Check = 0;
    bool IsRunning = false;
    std::unique_ptr<Child> Checker;
    /// As uriOfFile() spells them. Unknown until the document compiles.
    std::optional<std::set<std::string>> FilesRead;
    llvm::json::Array Offers;
    std::vector<ActionRequest> Waiting;
  };

  Document *find(const std::string &Uri);
  void schedule(Document &D, Clock::duration Delay);
  void scheduleReadersOf(const std::string &File, Clock::duration Delay);
  bool mayStart(const Document &D) const;
  void start(Document &D);
  void endLeastRecentChecker();
  void receive(Document &D);
  void take(Document &D, llvm::json::Value Answer);
  static void answerWaiting(Document &D);

  const CheckerOptions &Options;
  Publisher Publish;
  std::map<std::string, Document> Open;
  int64_t NumChecks = 0;
};

} // namespace wakeproof::lsp

#endif
