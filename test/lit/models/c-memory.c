// Memory keeps its contents under another type: a common header, a first member,
// a union, and addresses that are copied as bytes.
// RUN: %{variants} %s
#include "Inputs/expect.h"
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

struct Header { int Kind; pthread_mutex_t Lock; };
struct Channel { int Tag; pthread_mutex_t Guard; int Listeners; };
struct Locked { pthread_mutex_t Lock; int Count; };
struct Link { struct Link *Next; };
struct Item { struct Item *Next; int Value; };
struct Key { int Type, Code; };
union Event { int Type; struct Key Key; };

static void lockHeader(void *Any) {
  pthread_mutex_lock(&((struct Header *)Any)->Lock);
}
static int countOf(void *Lock) { return ((struct Locked *)Lock)->Count; }
static void press(struct Key *Key) { Key->Type = 2; }
static void copy(void *To, const void *From, size_t Size) { memcpy(To, From, Size); }
static int byValue(const void *A, const void *B) {
  return ((const struct Item *)A)->Value - ((const struct Item *)B)->Value;
}

int main(void) {
  struct Channel Channel = {7, PTHREAD_MUTEX_INITIALIZER, 0};
  struct Locked Locked = {PTHREAD_MUTEX_INITIALIZER, 3};
  struct Item Items[2] = {{0, 9}, {0, 4}}, *Second = &Items[1], *Copied;
  union Event Event;
  union { uintptr_t Bits; struct Link Link; } Word;
  char Bytes[16];

  EXPECT(((struct Header *)&Channel)->Kind == 7 && *(int *)&Channel == 7);
  EXPECT(countOf(&Locked.Lock) == 3);
  press(&Event.Key);
  EXPECT(Event.Type == 2);
  qsort(Items, 2, sizeof Items[0], byValue);
  EXPECT(Items[0].Value == 4);
  EXPECT(bsearch(Second, Items, 2, sizeof Items[0], byValue) == Second);
  ((struct Link *)&Items[0])->Next = (struct Link *)Second;
  EXPECT(Items[0].Next->Value == 9);
  copy(&Word.Link.Next, &Second, sizeof Second);
  EXPECT(Word.Bits == (uintptr_t)Second);
  memcpy(Bytes, &Second, sizeof Second);
  memcpy(&Copied, Bytes, sizeof Copied);
  EXPECT(Copied == Second);
  Copied = 0;
  copy(&Copied, &Second, sizeof Second);
  Copied->Value = 1;
  EXPECT(Items[1].Value == 1);

  pthread_mutex_lock(&Channel.Guard);
  pthread_mutex_lock(&Locked.Lock);
#if defined HEADER
  // HEADER: [deadlock-self-lock]
  lockHeader(&Channel);
#elif defined FIRST
  // FIRST: [deadlock-self-lock]
  pthread_mutex_lock((pthread_mutex_t *)&Locked);
#elif defined UNSET
  // UNSET: the unset 'Again'
  int Again;
  if (Again)
    lockHeader(&Channel);
#elif defined STRUCT
  // STRUCT: 'main' is unknown
  struct Item From = {Second, 0}, To;
  copy(&To, &From, sizeof To);
  To.Next->Value = 2;
  EXPECT(Items[1].Value == 1);
#endif
}
