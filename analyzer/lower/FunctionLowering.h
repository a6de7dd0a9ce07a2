/// \file
/// Lowers one function. Each group of members names the file that defines it.
///
/// A reference is a pointer. A class or array value is an address. The
/// parameters are the place of a class result, `this`, and then the declared
/// ones; the caller builds and destroys those of class type.

#ifndef WAKEPROOF_ANALYZER_LOWER_FUNCTIONLOWERING_H
#define WAKEPROOF_ANALYZER_LOWER_FUNCTIONLOWERING_H

#include "analyzer/lower/UnitLowering.h"

#include "clang/AST/ExprCXX.h"
#include "clang/AST/StmtCXX.h"

namespace wakeproof::lower {

/// How many variadic arguments are followed.
constexpr unsigned VariadicParams = 12;

class FunctionLowering {
public:
  using Action = llvm::function_ref<void()>;
  using Operands = llvm::SmallVector<Operand, 4>;

  FunctionLowering(UnitLowering &Unit, unsigned NumParams)
      : Unit(Unit), Context(Unit.Context), Code(NumParams) {}

  UnitLowering &Unit;
  clang::ASTContext &Context;
  Emitter Code;

  // Functions.cpp: definitions, constructors and destructors.
  /// All but the link name.
  static ir::Function lower(UnitLowering &Unit,
                            const clang::FunctionDecl *Function, bool AsBase);
  static unsigned countParams(const clang::FunctionDecl *Function);
  void moveTo(clang::SourceLocation Loc);
  Operand lost(const llvm::Twine &Why);
  Operand unsupported(const llvm::Twine &What);
  void abort();

  // Cleanups.cpp: what runs when a scope is left.
  /// Destroys the temporaries that \p Lower makes.
  void fullExpression(Action Lower);
  /// Destroys the variables that \p Lower declares.
  void scope(const clang::Stmt *Extent, Action Lower);
  void destroyLater(Operand Address, clang::QualType Type);

  // Exceptions.cpp
  /// Runs \p Lower, and swallows whatever it throws.
  void ignoringExceptions(Action Lower);
  /// Marks the object as an exception of that type.
  Operand asException(Operand Object, clang::QualType Type);
  Operand makeStandardException(llvm::StringRef Name);
  void raise(Operand Exception);
  Operand handledException();
  Operand uncaughtExceptions();

  // Memory.cpp: whole objects, by their type.
  Operand allocate(const llvm::Twine &Name);
  /// A field that the lowering adds, and that messages never name.
  Operand hiddenField(Operand Object, llvm::StringRef Name);
  Operand dynamicClassField(Operand Object);
  Operand field(Operand Object, const clang::FieldDecl *Field);
  Operand elements(Operand Array);
  Operand load(Operand Address, clang::QualType Type = {});
  void store(Operand Address, Operand Value, clang::QualType Type = {});
  void copy(Operand To, Operand From, clang::QualType Type);
  void clear(Operand Address, clang::QualType Type);
  /// Whether two objects hold the same values, part by part.
  Operand equal(Operand Left, Operand Right, clang::QualType Type);
  /// Whether storeConstant() loses nothing of \p Value.
  bool isPlainConstant(const clang::APValue &Value, clang::QualType Type);
  void storeConstant(Operand Address, const clang::APValue &Value,
                     clang::QualType Type);
  void havoc(Operand Address, bool AsInput = false, clang::QualType Type = {});
  void destroy(Operand Address, clang::QualType Type, bool AsBase = false);
  void storeClass(Operand Object, clang::QualType Type);
  void forEachIndex(Operand Count, llvm::function_ref<void(Operand)> Lower);

  // Scalars.cpp: values of scalar type.
  Operand value(const clang::Expr *E);
  /// The address of a glvalue or of a class value, else the value.
  Operand evaluate(const clang::Expr *E);
  void discard(const clang::Expr *E);
  Operand convert(Operand Value, clang::QualType From, clang::QualType To);
  /// Any value of an arithmetic or enumeration type.
  Operand input(clang::QualType Type, const llvm::Twine &Source);

  // Addresses.cpp: glvalues.
  Operand address(const clang::Expr *E);

  // Objects.cpp: initialization. The destination is fresh, so it holds 0.
  void initialize(Operand Address, clang::QualType Type,
                  const clang::Expr *Init);
  void bind(const clang::OpaqueValueExpr *Placeholder, Operand Value) {
    Placeholders[Placeholder] = Value;
  }

  // Calls.cpp
  /// \p Type is the callee's, and tells whether it can throw. It may be null.
  Operand invoke(Operand Callee, llvm::ArrayRef<Operand> Args,
                 clang::QualType Type = {});
  Operand callDirect(const clang::FunctionDecl *Function, Operands Args,
                     bool AsBase = false);
  /// \p Static is the class that the call knows the object to have.
  Operand virtualCallee(Operand Object, const clang::CXXRecordDecl *Static,
                        const clang::CXXMethodDecl *Method);
  void callRuntime(llvm::StringRef Name, llvm::ArrayRef<Operand> Args);

  // Globals.cpp
  void initializeGlobal(const clang::VarDecl *Definition);
  void initializeOnce(const clang::VarDecl *Definition);
  void destroyAtExit(Operand Address, clang::QualType Type,
                     const clang::VarDecl *Owner);

private:
  /// Keeps a location for the instructions of one expression.
  class At {
  public:
    At(FunctionLowering &F, const clang::Expr *E)
        : F(F), Saved(F.Code.location()) {
      F.moveTo(E->getExprLoc());
    }
    At(const At &) = delete;
    At &operator=(const At &) = delete;
    ~At() { F.Code.location() = Saved; }

  private:
    FunctionLowering &F;
    ir::Location Saved;
  };

  struct Cleanup {
    enum Sort : uint8_t {
      Always,
      OnException,
      Handler, ///< Stops unwinding. Whoever pushed it places its pad.
    };
    Sort Kind = Always;
    std::function<void()> Run;
    ir::Location Loc;
    /// The variable that is left alone when it is the function's result.
    const clang::VarDecl *Variable = nullptr;
    /// For a Handler that stands in the source.
    const clang::CXXTryStmt *Try = nullptr;
    Label Pad = ir::NoLabel;
  };

  struct Scope {
    const clang::Stmt *Extent;
    size_t Depth;
  };

  struct JumpTarget {
    Label To = ir::NoLabel;
    size_t Depth = 0;
  };

  // Functions.cpp
  /// Returns the function's flags.
  uint32_t lowerBody();
  void lowerRedirection(const Redirection &Model);
  void lowerTrivial(const clang::CXXMethodDecl *Method);
  void lowerInvoker(const clang::CXXMethodDecl *Invoker);
  void lowerDefinition();
  void bindParameters();
  void initializeParts(const clang::CXXConstructorDecl *Constructor);
  void initializeMember(const clang::CXXCtorInitializer *Init);
  void destroyPartsLater(const clang::CXXDestructorDecl *Destructor);
  Operand parameter(unsigned Index) const;

  // Stubs.cpp: functions with no body.
  void lowerStub();
  bool lowerLockAttributes();
  void lowerBenignStub(bool IsInput);
  void lowerUnseenStub();
  void returnUnknown(bool IsInput, bool IsBenign);
  void overwrite(Operand Address, clang::QualType Type, bool IsInput,
                 llvm::StringRef Source);
  /// The value of a variable of the C library, such as stdin or optarg.
  std::optional<Operand> libraryVariable(const clang::Expr *E);
  /// What only the call of a library function knows of its pointer arguments.
  void overwriteArguments(const clang::CallExpr *E,
                          llvm::ArrayRef<Operand> Args);

  // Cleanups.cpp
  void pushCleanup(Cleanup::Sort Kind, std::function<void()> Run);
  Cleanup destruction(Operand Address, clang::QualType Type);
  void runCleanup(size_t Index);
  /// Runs the cleanups above \p Depth for a jump, and keeps them.
  void leave(size_t Depth, const clang::VarDecl *Returned = nullptr);
  void popCleanups(size_t Depth);
  Label landingPad();
  void unwind();
  /// Lowers a part of an expression that is not always evaluated.
  void conditionally(Action Lower);

  // Exceptions.cpp
  /// Returns the pad of a handler around \p Lower, or NoLabel if none is
  /// needed.
  Label guarded(const clang::CXXTryStmt *Try, Action Lower);
  void lowerTry(const clang::CXXTryStmt *Try, Action Body, bool Rethrows);
  void lowerHandler(const clang::CXXCatchStmt *Handler, Operand Exception,
                    bool Rethrows);
  void lowerThrow(const clang::CXXThrowExpr *E);
  Operand exceptionState(llvm::StringRef Field);
  void stopUnwinding();
  /// The class that a call with no body may throw here, if any.
  std::optional<Operand> expectedException();
  void raiseIfExpected(Operand Class);

  // Statements.cpp
  void statement(const clang::Stmt *S);
  void block(const clang::CompoundStmt *S,
             llvm::function_ref<void(const clang::Expr *)> Last = {});
  void substatement(const clang::Stmt *S);
  void declare(const clang::VarDecl *Variable);
  void declareLocal(const clang::VarDecl *Variable);
  void allocateBypassed(const clang::Stmt *S);
  void condition(const clang::Expr *E, Label Then, Label Else);
  void lowerIf(const clang::IfStmt *S);
  void lowerLoop(const clang::Stmt *S, const clang::VarDecl *ConditionVariable,
                 const clang::Expr *Condition, Action Body,
                 const clang::Expr *Increment);
  void lowerDo(const clang::DoStmt *S);
  void lowerSwitch(const clang::SwitchStmt *S);
  void lowerReturn(const clang::ReturnStmt *S);
  void lowerGoto(const clang::GotoStmt *S);
  void lowerAssembly(const clang::AsmStmt *S);
  Label labelOf(const clang::Stmt *S);
  void jumpTo(JumpTarget Target);

  // Scalars.cpp
  std::optional<Operand> folded(const clang::Expr *E);
  std::optional<Operand> foldedReal(const clang::Expr *E);
  Operand read(const clang::Expr *E);
  static bool isFollowedReal(clang::QualType Type);
  /// \p Type is that of the result.
  Operand real(ir::RealOp Operator, llvm::ArrayRef<Operand> Args,
               clang::QualType Type);
  Operand castValue(const clang::CastExpr *E);
  Operand dynamicCast(const clang::CXXDynamicCastExpr *E);
  /// The expression that \p E merely wraps, or null.
  static const clang::Expr *unwrap(const clang::Expr *E);
  /// Lowers the forms that yield one of their parts, whatever its type is, by
  /// calling \p Part. Returns nothing for other expressions.
  std::optional<Operand>
  select(const clang::Expr *E,
         llvm::function_ref<Operand(const clang::Expr *)> Part);
  Operand choose(const clang::AbstractConditionalOperator *E,
                 llvm::function_ref<Operand(const clang::Expr *)> Part);
  Operand placeholder(const clang::OpaqueValueExpr *E);

  // Unions.cpp
  /// Some bits of a union, and what was written to them if that is a scalar.
  struct Overwrite {
    uint64_t Start = 0, Bits = 0;
    std::optional<Operand> Value;
  };
  /// \p Field of \p Object starts at the bit \p Start of the union.
  void overlay(Operand Object, const clang::FieldDecl *Field, uint64_t Start,
               const Overwrite &Write);
  void overlayOthers(Operand Union, const clang::FieldDecl *Written,
                     const Overwrite &Write);
  void overlayInitial(Operand Union, const clang::FieldDecl *Member);
  /// For each union in which \p Target, just written, lies.
  void overlayAround(const clang::Expr *Target, std::optional<Operand> Value);
  /// The address of the union of which each expression names a member.
  llvm::DenseMap<const clang::MemberExpr *, Operand> Unions;

  // Operators.cpp
  void branchOn(const clang::Expr *E, Label Then, Label Else);
  Operand unary(const clang::UnaryOperator *E);
  Operand binary(const clang::BinaryOperator *E);
  Operand arithmetic(clang::BinaryOperatorKind Kind, Operand Left,
                     Operand Right, clang::QualType Type);
  Operand compare(clang::BinaryOperatorKind Kind, Operand Left, Operand Right,
                  clang::QualType Type);
  /// Lowers `pointer - offsetof(...)`. Returns nothing for other expressions.
  std::optional<Operand> enclosingObject(const clang::BinaryOperator *E);
  /// Whether \p E casts `bytes - size` to a class, other than with offsetof.
  static bool stepsBackToHeader(const clang::CastExpr *E);
  Operand wrapAround(Operand Value, clang::QualType Type);
  struct Update {
    Operand Address, Old, New;
  };
  Update assign(const clang::BinaryOperator *E);
  Update increment(const clang::UnaryOperator *E);
  Update modify(const clang::Expr *Target,
                llvm::function_ref<Operand(Operand)> Compute);
  Operand fitBitField(Operand Value, const clang::FieldDecl *Field);

  // Addresses.cpp
  Operand addressOfDecl(const clang::ValueDecl *D);
  Operand addressOfMember(const clang::MemberExpr *E);
  Operand addressOfCast(const clang::CastExpr *E);
  Operand addressOfTypeInfo(const clang::CXXTypeidExpr *E);
  /// The address of the object before `.`, `->`, `.*` or `->*`.
  Operand objectOf(const clang::Expr *Base);
  Operand temporary(const clang::Expr *E, const llvm::Twine &Name = "");
  Operand materialize(const clang::MaterializeTemporaryExpr *E);

  // Objects.cpp
  void construct(Operand Address, const clang::Expr *E);
  void constructOne(Operand Address, const clang::CXXConstructExpr *E);
  void initializeField(Operand Object, const clang::FieldDecl *Field,
                       const clang::Expr *Init);
  void initializeRecord(Operand Address, clang::QualType Type,
                        llvm::ArrayRef<clang::Expr *> Inits,
                        const clang::FieldDecl *UnionMember);
  void initializeElements(Operand First, clang::QualType Element, Operand Count,
                          const clang::Expr *Init);
  void constructList(Operand Address, const clang::InitListExpr *E);
  void constructStdList(Operand Address,
                        const clang::CXXStdInitializerListExpr *E);
  void constructOrdering(Operand Address, const clang::BinaryOperator *E);
  Operand lowerNew(const clang::CXXNewExpr *E);
  void lowerDelete(const clang::CXXDeleteExpr *E);

  // Calls.cpp
  /// \p Result is where a class result goes.
  Operand call(const clang::CallExpr *E, std::optional<Operand> Result = {});
  Operand callMethod(const clang::CXXMethodDecl *Method,
                     const clang::Expr *Object, bool IsQualified,
                     llvm::ArrayRef<const clang::Expr *> Args,
                     std::optional<Operand> Result, bool ArgumentsFirst);
  Operands arguments(llvm::ArrayRef<const clang::Expr *> Args,
                     const clang::FunctionDecl *Callee);
  /// Whether the compiler's copy or construction is all that there is to it.
  bool isTrivial(const clang::FunctionDecl *Function);

  // Intrinsics.cpp, Builtins.cpp and Atomics.cpp
  Operand intrinsic(llvm::StringRef Name, const clang::CallExpr *E);
  std::optional<Operand> builtin(const clang::FunctionDecl *Function,
                                 const clang::CallExpr *E);
  std::optional<Operand> memoryBuiltin(llvm::StringRef Name,
                                       const clang::CallExpr *E);
  Operand fillOrCopy(llvm::StringRef Name, const clang::CallExpr *E);
  Operand checkedArithmetic(BinaryOp Operator, const clang::CallExpr *E);
  Operand atomic(const clang::AtomicExpr *E,
                 std::optional<Operand> Result = {});
  Operand atomicStruct(llvm::StringRef Name, const clang::AtomicExpr *E,
                       bool IsIndirect, std::optional<Operand> Result);
  Operand syncBuiltin(llvm::StringRef Name, const clang::CallExpr *E);
  Operand readModifyWrite(llvm::StringRef Name, Operand Address,
                          clang::QualType Type, Operand Value);
  Operand exchange(Operand Address, Operand Value);
  /// Returns the old value.
  Operand compareExchange(Operand Address, Operand Expected, Operand Desired);

  // Variadics.cpp
  /// Must come before anything takes a register.
  void declareVariadicParams(const clang::Stmt *Body);
  /// Lowers va_start or va_copy.
  void startArguments(const clang::CallExpr *E, bool IsCopy);
  Operand nextArgument(const clang::VAArgExpr *E);
  /// Lowers sprintf or snprintf, if the format is a simple one.
  std::optional<Operand> printToBuffer(const clang::CallExpr *E, bool HasSize);

  // Globals.cpp
  Operand addressOfGlobal(const clang::VarDecl *Variable);

  /// Null in a function that has no declaration.
  const clang::FunctionDecl *Current = nullptr;
  bool IsBaseVariant = false;
  /// Parameters beyond the declared ones.
  unsigned ExtraParams = 0;
  Operand ResultAddress;
  /// The implicit object parameter: in a lambda, the closure.
  Operand Self;
  /// What `this` means here.
  Operand This;
  /// The aggregate whose default member initializers are running.
  std::optional<Operand> Aggregate;
  /// What a handler's variable is copied from.
  std::optional<Operand> Caught;
  Operand ArrayIndex;
  /// A default argument is shown at the call.
  bool KeepsLocation = false;

  llvm::DenseMap<const clang::ValueDecl *, Operand> Locals;
  llvm::DenseMap<const clang::ValueDecl *, clang::FieldDecl *> Captures;
  llvm::DenseMap<const clang::OpaqueValueExpr *, Operand> Placeholders;
  /// Variables whose declaration a jump can pass.
  llvm::DenseSet<const clang::VarDecl *> Bypassed;

  std::vector<Cleanup> Cleanups;
  /// Of temporaries that outlive the current full-expression.
  std::vector<Cleanup> Extended;
  std::vector<Scope> Scopes;
  /// Where the outermost conditional part of this full-expression begins.
  std::optional<size_t> ConditionalStart;
  JumpTarget Break, Continue;
  llvm::DenseMap<const clang::Stmt *, Label> Labels;
  /// The depth of the cleanups at each label that has been passed.
  llvm::DenseMap<const clang::Stmt *, size_t> LabelDepths;
};

} // namespace wakeproof::lower

#endif
