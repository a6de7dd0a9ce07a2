#include "analyzer/lsp/Server.h"

#include "analyzer/driver/Version.h"
#include "analyzer/lsp/Documents.h"
#include "checks/Display.h"

#include <csignal>
#include <unistd.h>

using namespace llvm;

namespace wakeproof::lsp {
namespace {

enum ErrorCode : int32_t {
  ParseError = -32700,
  InvalidRequest = -32600,
  MethodNotFound = -32601,
  InvalidParams = -32602,
  ServerNotInitialized = -32002,
  RequestCancelled = -32800,
};

json::Value capabilities() {
  constexpr int FullText = 1;
  return json::Object{
      {"capabilities",
       json::Object{
           {"positionEncoding", "utf-16"},
           {"textDocumentSync", json::Object{{"openClose", true},
                                             {"change", FullText},
                                             {"save", true}}},
           {"codeActionProvider",
            json::Object{{"codeActionKinds", json::Array{"quickfix"}}}}}},
      {"serverInfo",
       json::Object{{"name", "wakeproof"}, {"version", toolVersion()}}}};
}

/// Whether the client with these parameters of `initialize` can be asked to
/// watch files.
bool canWatchFiles(const json::Object &Params) {
  const json::Object *Part = &Params;
  for (StringRef Key : {"capabilities", "workspace", "didChangeWatchedFiles"})
    Part = Part ? Part->getObject(Key) : nullptr;
  return Part && Part->getBoolean("dynamicRegistration").value_or(false);
}

json::Object watchRequest() {
  json::Array Watchers;
  for (StringRef Glob :
       {"**/compile_commands.json", "**/.wakeproof.yaml", "**/*baseline*.json",
        "**/*.{h,hh,hpp,hxx,inc,inl,ipp,tcc,tpp,txx,def}"})
    Watchers.push_back(json::Object{{"globPattern", Glob}});
  json::Object Registration{
      {"id", "files"},
      {"method", "workspace/didChangeWatchedFiles"},
      {"registerOptions", json::Object{{"watchers", std::move(Watchers)}}}};
  return json::Object{
      {"id", "watch"},
      {"method", "client/registerCapability"},
      {"params",
       json::Object{{"registrations", json::Array{std::move(Registration)}}}}};
}

/// The part of a message's parameters that names a document.
struct DocumentFields {
  explicit DocumentFields(const json::Object &Params) {
    const json::Object *Fields = Params.getObject("textDocument");
    if (!Fields)
      return;
    Uri = Fields->getString("uri").value_or("");
    Version = Fields->getInteger("version").value_or(0);
    Text = Fields->getString("text");
    Language = Fields->getString("languageId").value_or("");
  }

  std::string Uri;
  int64_t Version = 0;
  std::optional<StringRef> Text;
  StringRef Language;
};

std::optional<StringRef> changedText(const json::Object &Params) {
  const json::Array *Changes = Params.getArray("contentChanges");
  const json::Object *Last =
      Changes && !Changes->empty() ? Changes->back().getAsObject() : nullptr;
  return Last && !Last->getObject("range") ? Last->getString("text")
                                           : std::nullopt;
}

bool wantsQuickFixes(const json::Object &Params) {
  const json::Object *Context = Params.getObject("context");
  const json::Array *Only = Context ? Context->getArray("only") : nullptr;
  return !Only || any_of(*Only, [](const json::Value &Kind) {
    return Kind == "quickfix" || Kind == "";
  });
}

void complain(const Twine &Text) {
  errs() << "wakeproof: error: " << toPrintable(Text.str()) << '\n';
}

class Server {
public:
  Server(const ServerOptions &Options, Channel &Client)
      : Options(Options), Client(Client),
        Open(Options.Checking, [this](json::Value Params) {
          send(json::Object{{"method", "textDocument/publishDiagnostics"},
                            {"params", std::move(Params)}});
        }) {}

  int run() {
    while (!HasExited && !Client.hasEnded()) {
      Open.advance();
      std::vector<Channel *> Channels = Open.channels();
      Channels.push_back(&Client);
      Channel::transfer(Channels, Open.timeToNextCheck());
      while (auto Message = Client.receive())
        handle(std::move(*Message));
    }
    Client.flush();
    return Now == Phase::ShutDown ? 0 : 1;
  }

private:
  enum class Phase : uint8_t { Starting, Serving, ShutDown };

  void send(json::Object Message) {
    Message["jsonrpc"] = "2.0";
    Client.send(std::move(Message));
  }

  void reply(const json::Value &Id, json::Value Result) {
    send(json::Object{{"id", Id}, {"result", std::move(Result)}});
  }

  void refuse(const json::Value &Id, ErrorCode Code, const Twine &Why) {
    send(json::Object{{"id", Id},
                      {"error", json::Object{{"code", static_cast<int>(Code)},
                                             {"message", toUtf8(Why.str())}}}});
  }

  void handle(Expected<json::Value> Message) {
    if (!Message) {
      std::string Why = toString(Message.takeError());
      complain(Why);
      refuse(nullptr, ParseError, Why);
      return;
    }
    const json::Object None;
    const json::Object &Fields =
        Message->getAsObject() ? *Message->getAsObject() : None;
    const json::Object &Params =
        Fields.getObject("params") ? *Fields.getObject("params") : None;
    std::optional<StringRef> Method = Fields.getString("method");
    const json::Value *Id = Fields.get("id");
    // The answer to our own request needs none.
    if (!Method && Id && (Fields.get("result") || Fields.get("error")))
      return;
    if (!Method)
      refuse(Id ? *Id : nullptr, InvalidRequest, "a message has no method");
    else if (Id)
      handleRequest(*Id, *Method, Params);
    else if (Method == "exit")
      HasExited = true;
    else if (Now == Phase::Serving)
      handleNotification(*Method, Params);
  }

  void handleRequest(const json::Value &Id, StringRef Method,
                     const json::Object &Params) {
    if (Now == Phase::Starting && Method == "initialize") {
      Now = Phase::Serving;
      CanWatchFiles = canWatchFiles(Params);
      reply(Id, capabilities());
    } else if (Now == Phase::Starting) {
      refuse(Id, ServerNotInitialized, "'initialize' must come first");
    } else if (Now == Phase::ShutDown || Method == "initialize") {
      refuse(Id, InvalidRequest, "it is too late for '" + Method + "'");
    } else if (Method == "shutdown") {
      Now = Phase::ShutDown;
      Open.closeAll();
      reply(Id, nullptr);
    } else if (Method == "textDocument/codeAction") {
      findActions(Id, Params);
    } else {
      refuse(Id, MethodNotFound, "unknown method '" + Method + "'");
    }
  }

  void findActions(const json::Value &Id, const json::Object &Params) {
    DocumentFields Document(Params);
    if (Document.Uri.empty() || !Params.getObject("range"))
      refuse(Id, InvalidParams, "a code action needs a document and a range");
    else if (!wantsQuickFixes(Params))
      reply(Id, json::Array());
    else
      Open.findActions(
          Document.Uri, Id, *Params.get("range"),
          [this, Id](json::Value Actions) { reply(Id, std::move(Actions)); });
  }

  void handleNotification(StringRef Method, const json::Object &Params) {
    DocumentFields Document(Params);
    if (Method == "textDocument/didOpen") {
      if (Document.Text)
        Open.open(Document.Uri, Document.Text->str(), Document.Version,
                  Document.Language);
      else
        complain(Method + " has no text");
    } else if (Method == "textDocument/didChange") {
      if (std::optional<StringRef> Text = changedText(Params))
        Open.change(Document.Uri, Text->str(), Document.Version,
                    Options.Debounce);
      else
        complain(Method + " does not have the whole text");
    } else if (Method == "textDocument/didSave") {
      Open.save(Document.Uri);
    } else if (Method == "textDocument/didClose") {
      Open.close(Document.Uri);
    } else if (Method == "workspace/didChangeWatchedFiles") {
      noteChangesOnDisk(Params);
    } else if (Method == "$/cancelRequest") {
      if (const json::Value *Id = Params.get("id"); Id && Open.cancel(*Id))
        refuse(*Id, RequestCancelled, "the request was cancelled");
    } else if (Method == "initialized" && std::exchange(CanWatchFiles, false)) {
      send(watchRequest());
    }
  }

  void noteChangesOnDisk(const json::Object &Params) {
    if (const json::Array *Changes = Params.getArray("changes"))
      for (const json::Value &Change : *Changes)
        if (const json::Object *Fields = Change.getAsObject())
          Open.changeOnDisk(Fields->getString("uri").value_or(""),
                            Options.Debounce);
  }

  const ServerOptions &Options;
  Channel &Client;
  Documents Open;
  Phase Now = Phase::Starting;
  bool HasExited = false;
  bool CanWatchFiles = false;
};

} // namespace

int serve(const ServerOptions &Options) {
  std::signal(SIGPIPE, SIG_IGN);
  Channel Client(dup(STDIN_FILENO), dup(STDOUT_FILENO));
  // Whatever a library prints must not end up between the messages.
  dup2(STDERR_FILENO, STDOUT_FILENO);
  return Server(Options, Client).run();
}

} // namespace wakeproof::lsp
