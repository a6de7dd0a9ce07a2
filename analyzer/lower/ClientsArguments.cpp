#include "analyzer/lower/ClientsArguments.h"

#include "analyzer/lower/ClientsTemplates.h"

#include "clang/AST/DeclTemplate.h"

using namespace clang;

namespace wakeproof::lower {
namespace {

constexpr size_t MaxNesting = 4;
constexpr int64_t MaxCount = 3;
constexpr int64_t MaxJobSize = 2;

/// Their default value is of no use to a callee, and no other is ours to make.
constexpr llvm::StringLiteral NeedsOwnSetUp[] = {
    "unique_lock", "shared_lock",   "thread",  "jthread",
    "future",      "shared_future", "weak_ptr"};

Operand textInput(FunctionLowering &F, StringRef Name) {
  return F.Code.compute(Op::Input, {}, modeOf(ir::InputKind::Text),
                        F.Unit.intern(Name));
}

QualType firstTypeArgument(const RecordDecl *Record) {
  const auto *Instance = dyn_cast<ClassTemplateSpecializationDecl>(Record);
  return Instance && Instance->getTemplateArgs()[0].getKind() ==
                         TemplateArgument::Type
             ? Instance->getTemplateArgs()[0].getAsType()
             : QualType();
}

void leaveZero(FunctionLowering &, Operand) {}

/// Follows \p Make, or leaves the memory as it is.
Recipe sometimes(Recipe Make) {
  return [Make = std::move(Make)](FunctionLowering &F, Operand At) {
    F.Code.when(F.Code.compute(Op::Choose, integer(2)), [&] { Make(F, At); });
  };
}

/// Whether \p Type is a C struct with a pthread_mutex_t in it.
bool holdsPlainMutex(UnitLowering &Unit, QualType Type) {
  const RecordDecl *Record = Type->getAsRecordDecl();
  const auto *Class = Type->getAsCXXRecordDecl();
  if (!Record || !Record->getDefinition() || (Class && !Class->isCLike()))
    return false;
  return llvm::any_of(Record->getDefinition()->fields(),
                      [&](const FieldDecl *Field) {
                        return !Field->hasInClassInitializer() &&
                               (Unit.Naming.displayName(Field->getType()) ==
                                    "pthread_mutex_t" ||
                                holdsPlainMutex(Unit, Field->getType()));
                      });
}

/// A class such as a status is made by its default constructor, but a callback
/// need not report the same each time.
void varyOutcome(FunctionLowering &F, Operand At, QualType Type) {
  const RecordDecl *Record = Type->getAsRecordDecl();
  if (!Record || F.Unit.Origin.isLibrary(Record) || !Record->getDefinition())
    return;
  for (const FieldDecl *Field : F.Unit.Types.allFields(Type))
    if (const QualType Part = Field->getType();
        Part->isEnumeralType() || Part->isBooleanType())
      F.Memory.store(F.Memory.field(At, Field),
                     F.Scalars.input(Part, Field->getName()));
}

} // namespace

llvm::SmallVector<const CXXConstructorDecl *>
usableConstructors(UnitLowering &Unit, const CXXRecordDecl *Class) {
  llvm::SmallVector<const CXXConstructorDecl *> Result;
  for (Decl *D : llvm::to_vector(Class->decls())) {
    if (D->getAccess() != AS_public || D->isImplicit() ||
        !isa_and_nonnull<CXXConstructorDecl>(D->getAsFunction()))
      continue;
    auto *Template = dyn_cast<FunctionTemplateDecl>(D);
    const auto *Constructor = cast_or_null<CXXConstructorDecl>(
        Template ? instantiateMember(Unit, Template) : D->getAsFunction());
    if (Constructor && !Constructor->isDeleted() &&
        !Constructor->isCopyOrMoveConstructor() &&
        tryInstantiate(Unit, Constructor))
      Result.push_back(Constructor);
  }
  return Result;
}

Operand ArgumentMaker::doNothing(QualType Result) {
  const QualType Type = Result.getNonReferenceType();
  const Recipe Make =
      Result->isVoidType()
          ? Recipe()
          : ArgumentMaker(*this, ForMethod).object(Type, "a callback");
  return Unit.synthesize(
      {Unit.Naming.linkName(Unit.Context.getFunctionType(Result, {}, {})) +
           ".callback",
       "callback",
       {},
       isAggregate(Result),
       SyntheticFlags | (isAggregate(Result) ? ir::ReturnsObject : 0U)},
      [=](FunctionLowering &F) {
        if (Result->isVoidType())
          return;
        const Operand Address =
            isAggregate(Result) ? Operand::reg(0) : F.Memory.allocate("");
        if (Make)
          F.Cleanups.fullExpression([&] { Make(F, Address); });
        else
          F.Memory.havoc(Address);
        varyOutcome(F, Address, Type);
        const bool IsValue = !Result->isReferenceType() && !isAggregate(Result);
        F.Code.emit(Op::Return, IsValue ? F.Memory.load(Address) : Address);
      });
}

Recipe ArgumentMaker::scalar(QualType Type, StringRef Name) {
  const auto Storing = [](ArgumentRecipe Value) -> Recipe {
    return
        [=](FunctionLowering &F, Operand At) { F.Memory.store(At, Value(F)); };
  };
  if (Type->isBooleanType() || Type->isEnumeralType())
    return Storing(
        [=](FunctionLowering &F) { return F.Scalars.input(Type, Name); });
  if (Type->isIntegerType()) {
    const bool IsCount = Purpose != ForMethod;
    int64_t Max = Purpose == ForJob ? MaxJobSize : MaxCount;
    if (!IsCount)
      Max = llvm::maxIntN(std::min(Unit.Context.getIntWidth(Type), 32U));
    return Storing([=](FunctionLowering &F) {
      return F.Code.compute(Op::Input, {integer(IsCount), integer(Max)},
                            modeOf(ir::InputKind::Number), F.Unit.intern(Name));
    });
  }
  if (Type->isRealFloatingType())
    return Storing(
        [=](FunctionLowering &F) { return F.Scalars.input(Type, Name); });
  if (isOpaqueScalar(Type))
    return Storing(
        [](FunctionLowering &F) { return F.lost("floating point"); });
  if (!Type->isPointerType())
    return Type->isNullPtrType() ? leaveZero : Recipe();

  const QualType Pointee = Type->getPointeeType();
  if (const auto *Function = Pointee->getAs<FunctionType>()) {
    const Operand Callback = doNothing(Function->getReturnType());
    return Storing([=](FunctionLowering &) { return Callback; });
  }
  if (Pointee->isCharType() && Pointee.isConstQualified())
    return Storing([=](FunctionLowering &F) {
      return F.Code.compute(Op::Text, textInput(F, Name),
                            modeOf(ir::TextOp::ToChars));
    });
  const Recipe Target =
      Pointee->isVoidType() ? leaveZero : object(Pointee, Name);
  if (!Target)
    return {};
  return Storing([=](FunctionLowering &F) {
    const Operand Address = F.Memory.allocate(Name);
    Target(F, Address);
    return Address;
  });
}

Recipe ArgumentMaker::defaultValue(QualType Type) {
  if (!Unit.Context.getLangOpts().CPlusPlus || !Type->isRecordType())
    return leaveZero;
  const Expr *Init = buildConstruction(Unit, Type.getUnqualifiedType());
  if (!Init)
    return {};
  return [=](FunctionLowering &F, Operand At) {
    F.Objects.initialize(At, Type, Init);
  };
}

Recipe ArgumentMaker::converted(QualType Type, QualType From, StringRef Name) {
  const Recipe Source = object(From, Name);
  if (!Source)
    return {};
  auto *Argument = new (Unit.Context)
      OpaqueValueExpr(Type->getAsRecordDecl()->getLocation(), From, VK_PRValue);
  Expr *Args[] = {Argument};
  const Expr *Init = buildConstruction(Unit, Type, Args);
  if (!Init)
    return {};
  return [=](FunctionLowering &F, Operand At) {
    const Operand Cell = F.Memory.allocate("");
    Source(F, Cell);
    F.Frame.bind(Argument, F.Memory.load(Cell));
    F.Objects.initialize(At, Type, Init);
  };
}

Recipe ArgumentMaker::libraryObject(QualType Type, StringRef Name) {
  const RecordDecl *Record = Type->getAsRecordDecl();
  const StringRef Kind = identifierOf(Record);
  const QualType First = firstTypeArgument(Record);
  if (llvm::is_contained(NeedsOwnSetUp, Kind))
    return {};
  if (Kind.starts_with("basic_string") && Unit.Models.modelOf(Type) &&
      !dynamicClassOf(Type)) {
    const FieldDecl *Text = Unit.Types.allFields(Type).front();
    return [=](FunctionLowering &F, Operand At) {
      F.Memory.store(F.Memory.field(At, Text), textInput(F, Name));
    };
  }
  if (!First.isNull() &&
      (First->isFunctionType() || Kind == "unique_ptr" || Kind == "shared_ptr"))
    return converted(Type, Unit.Context.getPointerType(First), Name);
  if (Kind == "duration")
    return converted(Type, First, Name);
  if (Kind == "initializer_list")
    return listOfOne(Type, First, Name);
  return container(Type);
}

Recipe ArgumentMaker::listOfOne(QualType Type, QualType Element,
                                StringRef Name) {
  const RecordDecl *Record = Element->getAsRecordDecl();
  const auto Fields = Unit.Types.allFields(Type);
  const bool IsCopyable = Element.isTriviallyCopyableType(Unit.Context) ||
                          (Record && identifierOf(Record) == "basic_string");
  const Recipe Make = IsCopyable ? object(Element, Name) : Recipe();
  if (!Make || Fields.size() != 2)
    return leaveZero;
  return [=](FunctionLowering &F, Operand At) {
    const Operand Begin = F.Memory.elements(F.Memory.allocate(Name));
    Make(F, Begin);
    F.Memory.store(F.Memory.field(At, Fields[0]), Begin);
    F.Memory.store(F.Memory.field(At, Fields[1]), integer(1));
  };
}

Recipe ArgumentMaker::container(QualType Type) {
  Recipe Empty = defaultValue(Type);
  const CXXRecordDecl *Class = Type->getAsCXXRecordDecl();
  if (!Empty || !Class || !Unit.Models.modelOf(Type))
    return Empty;
  for (const CXXConstructorDecl *Constructor : Class->ctors()) {
    if (!Unit.S.isInitListConstructor(Constructor) ||
        !Unit.Models.redirect(Constructor))
      continue;
    if (const Recipe Filled = construction(Constructor))
      return [=](FunctionLowering &F, Operand At) {
        const Operand Choice = F.Code.compute(Op::Choose, integer(2));
        F.Code.when(Choice,
                    [&] { F.Cleanups.fullExpression([&] { Filled(F, At); }); });
        F.Code.when(F.Code.binary(BinaryOp::Eq, Choice, integer(0)),
                    [&] { F.Cleanups.fullExpression([&] { Empty(F, At); }); });
      };
  }
  return Empty;
}

Recipe ArgumentMaker::withInputFields(QualType Type, Recipe Start) {
  if (!Start || Type->isUnionType())
    return Start;
  // What has locks keeps its state in its fields, rather than settings.
  const bool HoldsSettings = !Unit.Models.isSynchronization(Type);
  std::vector<std::pair<const FieldDecl *, Recipe>> Fields;
  for (const FieldDecl *Field : Unit.Types.allFields(Type)) {
    const QualType Part = Field->getType();
    const RecordDecl *Record = Part->getAsRecordDecl();
    // What a constructor has set up cannot be built a second time.
    const bool IsBlank =
        !Record || Part.isTriviallyCopyableType(Unit.Context) ||
        (Unit.Models.modelOf(Part) && !Unit.Models.isSynchronization(Part));
    const bool IsSetting =
        HoldsSettings && (Part->isArithmeticType() || Part->isEnumeralType() ||
                          (Record && identifierOf(Record) == "basic_string"));
    const bool HasDefault = Field->hasInClassInitializer();
    if (!IsBlank || Field->isBitField() || (HasDefault && !IsSetting))
      continue;
    Recipe Value = object(Part, Field->getName());
    if (Value && HasDefault && Purpose != ForMethod && Part->isIntegerType() &&
        !Part->isBooleanType())
      Value = sometimes(std::move(Value));
    if (Value)
      Fields.emplace_back(Field, std::move(Value));
  }
  return [=](FunctionLowering &F, Operand At) {
    Start(F, At);
    for (const auto &[Field, Value] : Fields)
      Value(F, F.Memory.field(At, Field));
  };
}

Recipe ArgumentMaker::standIn(const CXXRecordDecl *Class) {
  Recipe Base = leaveZero;
  for (const CXXConstructorDecl *Constructor : Class->ctors())
    if (Constructor->getNumParams() == 0 && !Constructor->isDeleted())
      Base = construction(Constructor);
  const Operand Value =
      Unit.standInClass(Class, [&](const CXXMethodDecl *Method) {
        return doNothing(Method->getReturnType());
      });
  return [=](FunctionLowering &F, Operand At) {
    Base(F, At);
    F.Memory.store(F.Memory.dynamicClassField(At), Value);
  };
}

Recipe ArgumentMaker::userObject(QualType Type) {
  const CXXRecordDecl *Class = Type->getAsCXXRecordDecl();
  // Only the function that sets up a C handle knows its mutex's kind.
  if (holdsPlainMutex(Unit, Type))
    return {};
  if (!Class || Class->isAggregate())
    return withInputFields(Type, defaultValue(Type));
  if (Class->isAbstract())
    return standIn(Class);
  if (Recipe Default = defaultValue(Type))
    return Default;
  for (const CXXConstructorDecl *Constructor : usableConstructors(Unit, Class))
    if (Recipe Made =
            ArgumentMaker(*this, ForConstructor).construction(Constructor))
      return Made;
  return {};
}

Recipe ArgumentMaker::object(QualType Type, StringRef Name) {
  Type = Type.getUnqualifiedType();
  if (Type->isReferenceType() || Type->isFunctionType() ||
      !tryCompleteType(Unit, Type))
    return {};
  if (Type->isArrayType())
    return Type.isTrivialType(Unit.Context) ? leaveZero : Recipe();
  const RecordDecl *Record = Type->getAsRecordDecl();
  if (!Record)
    return scalar(Type, Name);
  if (Open.size() >= MaxNesting || llvm::is_contained(Open, Record) ||
      declaresSameEntity(Record, Subject))
    return {};
  Open.push_back(Record);
  Recipe Result = Unit.Origin.isLibrary(Record) ? libraryObject(Type, Name)
                                                : userObject(Type);
  Open.pop_back();
  return Result;
}

ArgumentRecipe ArgumentMaker::argument(const ParmVarDecl *Param) {
  const QualType Declared = Param->getType();
  const QualType Type = Declared.getNonReferenceType();
  const StringRef Name = Param->getName();
  if (const auto *Function = Type->getAs<FunctionType>()) {
    const Operand Callback = doNothing(Function->getReturnType());
    return [=](FunctionLowering &) { return Callback; };
  }
  if (const Recipe Make = object(Type, Name))
    return [=](FunctionLowering &F) {
      const Operand Address = F.Memory.allocate(Name);
      Make(F, Address);
      // The callee may keep a reference, so what it refers to never dies.
      if (!Declared->isLValueReferenceType())
        F.Cleanups.destroyLater(Address, Type);
      return Declared->isReferenceType() || isAggregate(Type)
                 ? Address
                 : F.Memory.load(Address);
    };
  if (const Expr *Default = buildDefaultArgument(Unit, Param))
    return [=](FunctionLowering &F) { return F.Scalars.evaluate(Default); };
  return {};
}

std::optional<std::vector<ArgumentRecipe>>
ArgumentMaker::arguments(const FunctionDecl *Function) {
  std::vector<ArgumentRecipe> Arguments;
  for (const ParmVarDecl *Param : Function->parameters())
    if (!Arguments.emplace_back(argument(Param)))
      return std::nullopt;
  return Arguments;
}

Recipe ArgumentMaker::construction(const CXXConstructorDecl *Constructor) {
  const auto Arguments = arguments(Constructor);
  if (!Arguments)
    return {};
  return [=](FunctionLowering &F, Operand At) {
    Operands Args = {At};
    for (const ArgumentRecipe &Make : *Arguments)
      Args.push_back(Make(F));
    F.Calls.callDirect(Constructor, std::move(Args));
  };
}

} // namespace wakeproof::lower
