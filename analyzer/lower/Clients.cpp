#include "analyzer/lower/Clients.h"

#include "analyzer/lower/ClientsBuilder.h"
#include "analyzer/lower/ClientsOwnership.h"
#include "analyzer/lower/ClientsTemplates.h"

#include "clang/AST/Attr.h"
#include "clang/Basic/SourceManager.h"
#include "llvm/ADT/MapVector.h"
#include "llvm/Support/Path.h"

using namespace clang;

namespace wakeproof::lower {
namespace {

class ClientFinder {
public:
  explicit ClientFinder(UnitLowering &Unit)
      : Unit(Unit), Sources(Unit.Context.getSourceManager()), Owners(Unit) {}

  void offerClass(const CXXRecordDecl *Class);
  void offerTemplate(ClassTemplateDecl *Template);
  void offerFunctions(ArrayRef<const FunctionDecl *> Functions);

private:
  bool isPublicClass(const CXXRecordDecl *Class);
  bool maySynchronize(const CXXRecordDecl *Class);
  bool isInMainFile(const Decl *D) const {
    return Sources.isInMainFile(Sources.getExpansionLoc(D->getLocation()));
  }
  std::string entryName(const CXXRecordDecl *Class) const;

  UnitLowering &Unit;
  const SourceManager &Sources;
  Ownership Owners;
  llvm::DenseMap<const Decl *, unsigned> InstancesOffered;
};

bool ClientFinder::isPublicClass(const CXXRecordDecl *Class) {
  return Class->getDeclContext()->getRedeclContext()->isFileContext() &&
         Class->getIdentifier() && !Class->isUnion() && !Class->isAbstract() &&
         !Class->hasAttr<ScopedLockableAttr>() && Unit.Origin.isUser(Class);
}

bool ClientFinder::maySynchronize(const CXXRecordDecl *Class) {
  bool DefinesOutOfLine = false;
  bool LacksDefinition = false;
  bool Reaches = false;
  for (const Decl *D : Class->decls()) {
    const FunctionDecl *Method = D->getAsFunction();
    if (!Method || Method->isImplicit())
      continue;
    const FunctionDecl *Definition = Method->getDefinition();
    DefinesOutOfLine |= Definition && Definition->isOutOfLine();
    // Before C++11, a private declaration is how a copy is forbidden.
    LacksDefinition |= !Definition && !Method->isPureVirtual() &&
                       !Method->isImplicitlyInstantiable() &&
                       Method->getAccess() == AS_public;
    Reaches = Reaches || Owners.reachesSynchronization(Method);
  }
  // The files that define the methods offer the class.
  if (LacksDefinition && !DefinesOutOfLine && !isInMainFile(Class))
    return false;
  return Reaches || Owners.ownsSynchronization(Class) ||
         (Owners.hasOpaquePart(Class) &&
          (DefinesOutOfLine || isInMainFile(Class)));
}

std::string ClientFinder::entryName(const CXXRecordDecl *Class) const {
  PrintingPolicy Policy = Unit.Context.getPrintingPolicy();
  Policy.SuppressUnwrittenScope = true;
  Policy.SuppressTagKeyword = true;
  Policy.AnonymousTagLocations = false;
  std::string Name = typeOf(Class).getAsString(Policy);
  // Entries of one name are merged, and another file may reuse this one.
  if (!Class->isExternallyVisible())
    Name += (" in " + llvm::sys::path::filename(Unit.Naming.unitName())).str();
  return Name;
}

void ClientFinder::offerClass(const CXXRecordDecl *Class) {
  if (!isPublicClass(Class) || !maySynchronize(Class))
    return;
  const auto *Instance = dyn_cast<ClassTemplateSpecializationDecl>(Class);
  const Decl *Template =
      Instance && !Instance->isExplicitSpecialization()
          ? Instance->getSpecializedTemplate()->getCanonicalDecl()
          : nullptr;
  if (InstancesOffered.lookup(Template) >= MaxInstances)
    return;
  ClientBuilder Client(Unit, Class, Unit.Naming.linkName(typeOf(Class)));
  const std::vector<Symbol> &Ways = Client.Result.Constructors;
  // Such a class often has a public constructor only for make_shared's sake.
  if (sharesItself(Class))
    Client.addFactories();
  if (Ways.empty())
    Client.addConstructors();
  if (Ways.empty())
    Client.addFactories();
  const bool HasInstance = !Ways.empty();
  if (!HasInstance)
    Client.addNoInstance();
  Client.addMethodsOf(Class);
  const CXXDestructorDecl *Destructor = Class->getDestructor();
  if (Client.Result.Methods.empty() &&
      !(HasInstance && Destructor && Destructor->isUserProvided()))
    return;
  Client.addDestructor();
  Client.Result.Name = Unit.intern(entryName(Class));
  Client.Result.Loc = Unit.Naming.location(Class->getLocation());
  Unit.Module.Entries.push_back(std::move(Client.Result));
  if (Template)
    ++InstancesOffered[Template];
}

void ClientFinder::offerTemplate(ClassTemplateDecl *Template) {
  const CXXRecordDecl *Pattern = Template->getTemplatedDecl();
  if (InstancesOffered.contains(Template->getCanonicalDecl()) ||
      !isPublicClass(Pattern) || !maySynchronize(Pattern))
    return;
  if (const CXXRecordDecl *Instance = instantiateClass(Unit, Template))
    offerClass(Instance);
}

void ClientFinder::offerFunctions(ArrayRef<const FunctionDecl *> Functions) {
  llvm::MapVector<FileID, llvm::SmallVector<const FunctionDecl *>> ByFile;
  for (const FunctionDecl *Function : Functions) {
    const bool IsPublic =
        Function->isExternallyVisible() ||
        (Function->isInlineSpecified() && !Function->isInAnonymousNamespace());
    if (!isa<CXXMethodDecl>(Function) && IsPublic && isForClients(Function) &&
        Unit.Origin.isUser(Function) && Owners.reachesSynchronization(Function))
      ByFile[Sources.getFileID(
                 Sources.getExpansionLoc(Function->getLocation()))]
          .push_back(Function);
  }
  for (const auto &[File, Group] : ByFile) {
    const SourceLocation Loc =
        Sources.getExpansionLoc(Group.front()->getLocation());
    const StringRef Name = llvm::sys::path::filename(Sources.getFilename(Loc));
    ClientBuilder Client(Unit, nullptr, "functions");
    for (const FunctionDecl *Function : Group)
      Client.addCall(Function);
    if (Client.Result.Methods.empty())
      continue;
    Client.addNoInstance();
    Client.Result.Name = Unit.intern("functions in " + Name);
    Client.Result.Loc = Unit.Naming.location(Loc);
    Unit.Module.Entries.push_back(std::move(Client.Result));
  }
}

} // namespace

void addClients(UnitLowering &Unit, const Definitions &Defined) {
  ClientFinder Finder(Unit);
  for (const CXXRecordDecl *Class : Defined.Classes)
    Finder.offerClass(Class);
  for (ClassTemplateDecl *Template : Defined.ClassTemplates)
    Finder.offerTemplate(Template);
  Finder.offerFunctions(Defined.Functions);
}

} // namespace wakeproof::lower
