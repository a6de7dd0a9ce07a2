#include "petri/Pnml.h"

#include "petri/PrintableName.h"

#include "llvm/ADT/DenseMap.h"
#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/StringMap.h"
#include "llvm/Support/ConvertUTF.h"

#include <pugixml.hpp>

#include <array>
#include <limits>

using namespace llvm;
using pugi::xml_node;

namespace wakeproof::petri {
namespace {

/// The element's name without its namespace prefix.
StringRef tagOf(xml_node Element) {
  StringRef Name = Element.name();
  return Name.substr(Name.find(':') + 1);
}

xml_node childOf(xml_node Element, StringRef Tag) {
  return Element.find_child([&](xml_node C) { return tagOf(C) == Tag; });
}

/// Editors put a label's text in <text>, <value>, an attribute or the label.
StringRef textOf(xml_node Label) {
  for (StringRef Tag : {"text", "value"})
    if (xml_node Holder = childOf(Label, Tag))
      return StringRef(Holder.text().get()).trim();
  if (pugi::xml_attribute Value = Label.attribute("value"))
    return StringRef(Value.value()).trim();
  return StringRef(Label.text().get()).trim();
}

/// Every value that \p Element gives under one of \p Names, as an attribute or
/// as a label.
SmallVector<StringRef, 1> valuesOf(xml_node Element,
                                   ArrayRef<StringRef> Names) {
  SmallVector<StringRef, 1> Values;
  for (pugi::xml_attribute Attribute : Element.attributes())
    if (is_contained(Names, StringRef(Attribute.name())))
      Values.push_back(StringRef(Attribute.value()).trim());
  for (xml_node Label : Element.children())
    if (is_contained(Names, tagOf(Label)))
      Values.push_back(textOf(Label));
  return Values;
}

std::string nameOf(xml_node Element) {
  StringRef Name = textOf(childOf(Element, "name"));
  return Name.empty() ? Element.attribute("id").value() : Name.str();
}

std::string quote(StringRef Text) {
  constexpr size_t Longest = 120;
  return "'" + printableName(Text.take_front(Longest)) +
         (Text.size() > Longest ? "...'" : "'");
}

std::string describe(xml_node Element) {
  return printableName(tagOf(Element)) + " " +
         quote(Element.attribute("id").value());
}

class Reader {
public:
  explicit Reader(MemoryBufferRef Document)
      : File(Document.getBufferIdentifier()), Text(Document.getBuffer()) {}

  Expected<Net> read();

private:
  struct Node {
    enum { IsPlace, IsTransition, IsReference } Kind;
    uint32_t Index;
    xml_node Element;
  };
  enum ArcKind : uint8_t { Take, Give, Inhibit };

  Error refuseAt(ptrdiff_t Offset, const Twine &Cause) const;
  Error refuse(xml_node Element, const Twine &Cause) const {
    return refuseAt(Element.offset_debug(), Cause);
  }
  Error parse();
  Expected<xml_node> findNet() const;
  Error readPages(xml_node NetElement);
  Error readElement(xml_node Element);
  Error refuseExtensions(xml_node Element) const;
  Error declare(Node Declared);
  Expected<uint32_t> readNumber(xml_node Element, ArrayRef<StringRef> Labels,
                                StringRef Meaning, uint32_t Default) const;
  Expected<Node> resolve(xml_node ArcElement, const char *End);
  Expected<bool> isInhibitor(xml_node ArcElement) const;
  Error readArc(xml_node Element);

  StringRef File;
  StringRef Text;
  std::string Converted;
  bool OffsetsMatchText = false;
  pugi::xml_document Xml;
  StringMap<Node> Nodes;
  std::vector<xml_node> Arcs;
  /// For each kind, where an arc stands in its transition's list.
  std::array<DenseMap<std::pair<TransitionId, PlaceId>, size_t>, 3> Positions;
  Net Result;
};

Error Reader::refuseAt(ptrdiff_t Offset, const Twine &Cause) const {
  std::string Where = File.str();
  if (OffsetsMatchText && Offset >= 0)
    Where += ":" + std::to_string(Text.take_front(Offset).count('\n') + 1);
  return createStringError(Where + ": " + Cause);
}

Error Reader::parse() {
  // pugixml would convert UTF-16 too, but then its offsets give no line.
  ArrayRef<char> Bytes(Text.data(), Text.size());
  bool IsUtf32 = Text.starts_with(StringRef("\xFF\xFE\0\0", 4));
  bool IsUtf16 = !IsUtf32 && hasUTF16ByteOrderMark(Bytes);
  if (IsUtf16) {
    if (Bytes.size() % 2 != 0 || !convertUTF16ToUTF8String(Bytes, Converted))
      return refuseAt(-1, "starts as UTF-16 but is not valid UTF-16");
    Text = Converted;
  }
  pugi::xml_parse_result Parsed =
      Xml.load_buffer(Text.data(), Text.size(), pugi::parse_default,
                      IsUtf16 ? pugi::encoding_utf8 : pugi::encoding_auto);
  OffsetsMatchText = Parsed.encoding == pugi::encoding_utf8;
  if (!Parsed)
    return refuseAt(Parsed.offset,
                    Twine("not well-formed XML: ") + Parsed.description());
  return Error::success();
}

Expected<xml_node> Reader::findNet() const {
  xml_node Found;
  for (xml_node Root : Xml.children()) {
    if (tagOf(Root) != "pnml")
      return refuse(Root,
                    "not PNML: the root element is " + quote(Root.name()));
    for (xml_node Child : Root.children()) {
      if (tagOf(Child) != "net")
        continue;
      if (Found)
        return refuse(Child, "more than one net; give each a file of its own");
      Found = Child;
    }
  }
  if (!Found)
    return refuse(Xml.document_element(), "the document holds no net");

  StringRef Type = Found.attribute("type").value();
  std::string Grammar = Type.substr(Type.rfind('/') + 1).lower();
  if (!Type.empty() && !Type.equals_insensitive("P/T net") &&
      !is_contained<StringRef>({"ptnet", "ptnetb", "pnmlcoremodel",
                                "inhibitorptnet", "resetinhibitorptnet"},
                               Grammar))
    return refuse(Found, "net type " + quote(Type) +
                             " is not supported, only place/transition nets");
  return Found;
}

/// Walks without recursion, since pages nest to any depth.
Error Reader::readPages(xml_node NetElement) {
  SmallVector<xml_node> Pending{NetElement.first_child()};
  while (!Pending.empty()) {
    xml_node Element = Pending.pop_back_val();
    if (!Element)
      continue;
    Pending.push_back(Element.next_sibling());
    if (tagOf(Element) == "page")
      Pending.push_back(Element.first_child());
    else if (Error E = readElement(Element))
      return E;
  }
  return Error::success();
}

Error Reader::readElement(xml_node Element) {
  StringRef Tag = tagOf(Element);
  if (Tag == "place") {
    if (Error E = refuseExtensions(Element))
      return E;
    Expected<uint32_t> Tokens =
        readNumber(Element, {"initialMarking"}, "initial marking", 0);
    if (!Tokens)
      return Tokens.takeError();
    Result.Places.push_back({nameOf(Element), *Tokens});
    return declare({Node::IsPlace, PlaceId(Result.Places.size() - 1), Element});
  }
  if (Tag == "transition") {
    if (Error E = refuseExtensions(Element))
      return E;
    Result.Transitions.push_back({nameOf(Element)});
    return declare({Node::IsTransition,
                    TransitionId(Result.Transitions.size() - 1), Element});
  }
  if (Tag == "referencePlace" || Tag == "referenceTransition")
    return declare({Node::IsReference, 0, Element});
  if (Tag == "arc") {
    Arcs.push_back(Element);
    return refuseExtensions(Element);
  }
  // Anything else is an annotation, unless it is or holds a part of the net.
  auto IsPart = [](xml_node C) {
    return C.attribute("source") ||
           is_contained<StringRef>({"place", "transition", "arc"}, tagOf(C));
  };
  if (Tag != "toolspecific" && Tag != "finalmarkings" &&
      (IsPart(Element) || Element.find_node(IsPart)))
    return refuse(Element, "element " + quote(Tag) + " is not supported");
  return Error::success();
}

Error Reader::refuseExtensions(xml_node Element) const {
  for (StringRef Label : {"hlinitialMarking", "hlinscription", "condition"})
    if (childOf(Element, Label))
      return refuse(Element, describe(Element) + " has " + quote(Label) +
                                 "; coloured nets are not supported");
  // Some editors write these on every node, with a value that means "none".
  for (auto [Label, None] : {std::pair<StringRef, StringRef>{"capacity", "0"},
                             {"priority", "1"},
                             {"timed", "false"}})
    for (StringRef Value : valuesOf(Element, {Label}))
      if (Value != None)
        return refuse(Element, describe(Element) + " has " + Label + " " +
                                   quote(Value) + ", which is not supported");
  return Error::success();
}

Error Reader::declare(Node Declared) {
  StringRef Id = Declared.Element.attribute("id").value();
  if (Id.empty())
    return refuse(Declared.Element, tagOf(Declared.Element) + " without an id");
  if (!Nodes.try_emplace(Id, Declared).second)
    return refuse(Declared.Element, "id " + quote(Id) + " is used twice");
  return Error::success();
}

Expected<uint32_t> Reader::readNumber(xml_node Element,
                                      ArrayRef<StringRef> Labels,
                                      StringRef Meaning,
                                      uint32_t Default) const {
  SmallVector<StringRef, 1> Values = valuesOf(Element, Labels);
  if (Values.empty())
    return Default;
  if (!all_equal(Values))
    return refuse(Element, describe(Element) + " has more than one " + Meaning);
  StringRef Digits = Values.front();
  Digits.consume_front("Default,"); // PIPE names the one token colour.
  uint32_t Number = 0;
  if (Digits.getAsInteger(10, Number))
    return refuse(Element, describe(Element) + " has the " + Meaning + " " +
                               quote(Values.front()) +
                               ", which is no whole number below 2^32");
  return Number;
}

Expected<Reader::Node> Reader::resolve(xml_node ArcElement, const char *End) {
  StringRef Id = ArcElement.attribute(End).value();
  SmallVector<Node *> References;
  while (References.size() <= Nodes.size()) {
    auto Found = Nodes.find(Id);
    if (Found == Nodes.end())
      return refuse(ArcElement, describe(ArcElement) + " has the " + End + " " +
                                    quote(Id) +
                                    ", which is no place or transition");
    Node &Target = Found->second;
    if (Target.Kind != Node::IsReference) {
      for (Node *Reference : References)
        *Reference = Target;
      return Target;
    }
    References.push_back(&Target);
    Id = Target.Element.attribute("ref").value();
  }
  return refuse(ArcElement, "the references through " + quote(Id) +
                                " go round in a circle");
}

Expected<bool> Reader::isInhibitor(xml_node ArcElement) const {
  SmallVector<StringRef, 1> Types = valuesOf(ArcElement, {"type", "arctype"});
  for (StringRef Type : Types)
    if (Type != "normal" && Type != "inhibitor")
      return refuse(ArcElement,
                    describe(ArcElement) + " has the type " + quote(Type) +
                        "; only 'normal' and 'inhibitor' are supported");
  if (!all_equal(Types))
    return refuse(ArcElement,
                  describe(ArcElement) + " is both normal and an inhibitor");
  return is_contained(Types, "inhibitor");
}

Error Reader::readArc(xml_node Element) {
  Expected<bool> Inhibits = isInhibitor(Element);
  if (!Inhibits)
    return Inhibits.takeError();
  Expected<uint32_t> Weight =
      readNumber(Element, {"inscription", "weight"}, "weight", 1);
  if (!Weight)
    return Weight.takeError();
  if (*Weight == 0)
    return refuse(Element, describe(Element) + " has the weight 0");
  Expected<Node> Source = resolve(Element, "source");
  if (!Source)
    return Source.takeError();
  Expected<Node> Target = resolve(Element, "target");
  if (!Target)
    return Target.takeError();

  bool FromPlace = Source->Kind == Node::IsPlace;
  if (Source->Kind == Target->Kind)
    return refuse(Element, describe(Element) + " joins two " +
                               (FromPlace ? "places" : "transitions"));
  if (*Inhibits && !FromPlace)
    return refuse(Element,
                  "inhibitor " + describe(Element) + " must start at a place");

  PlaceId P = FromPlace ? Source->Index : Target->Index;
  TransitionId Id = FromPlace ? Target->Index : Source->Index;
  Transition &T = Result.Transitions[Id];
  ArcKind Kind = Give;
  SmallVectorImpl<Arc> *List = &T.Gives;
  if (*Inhibits) {
    Kind = Inhibit;
    List = &T.Inhibitors;
  } else if (FromPlace) {
    Kind = Take;
    List = &T.Takes;
  }
  auto [Position, IsNew] = Positions[Kind].try_emplace({Id, P}, List->size());
  if (IsNew) {
    List->push_back({P, *Weight});
    return Error::success();
  }
  // Parallel arcs add up, and of parallel inhibitors the strictest counts.
  uint32_t &Earlier = (*List)[Position->second].Weight;
  if (Kind == Inhibit)
    Earlier = std::min(Earlier, *Weight);
  else if (*Weight <= std::numeric_limits<uint32_t>::max() - Earlier)
    Earlier += *Weight;
  else
    return refuse(Element, describe(Element) +
                               " and its parallel arcs weigh 2^32 or more");
  return Error::success();
}

Expected<Net> Reader::read() {
  if (Error E = parse())
    return E;
  Expected<xml_node> NetElement = findNet();
  if (!NetElement)
    return NetElement.takeError();
  Result.Name = nameOf(*NetElement);
  if (Error E = readPages(*NetElement))
    return E;
  for (xml_node Element : Arcs)
    if (Error E = readArc(Element))
      return E;
  return std::move(Result);
}

} // namespace

Expected<Net> readPnml(MemoryBufferRef Document) {
  return Reader(Document).read();
}

} // namespace wakeproof::petri
