// C strings and characters. Valid as C and as C++.
#pragma clang system_header

#ifdef __cplusplus
extern "C" {
#endif

#define __WAKEPROOF_TEXT(chars)                                                \
  __wakeproof_ir_text(__wakeproof_from_chars, chars)

__WAKEPROOF_C __SIZE_TYPE__ __wakeproof_strlen(const char *chars) {
  return __wakeproof_ir_text(__wakeproof_size, __WAKEPROOF_TEXT(chars));
}
__WAKEPROOF_C int __wakeproof_strcmp(const char *left, const char *right) {
  return __wakeproof_ir_text(__wakeproof_compare, __WAKEPROOF_TEXT(left),
                             __WAKEPROOF_TEXT(right));
}
__WAKEPROOF_C int __wakeproof_strncmp(const char *left, const char *right,
                                      __SIZE_TYPE__ count) {
  return __wakeproof_ir_text(
      __wakeproof_compare,
      __wakeproof_ir_text(__wakeproof_substring, __WAKEPROOF_TEXT(left), 0,
                          count),
      __wakeproof_ir_text(__wakeproof_substring, __WAKEPROOF_TEXT(right), 0,
                          count));
}
/// Makes a text that is input a definite one.
__WAKEPROOF_C __wakeproof_word __wakeproof__settle(__wakeproof_word text) {
  return text ? __WAKEPROOF_OP(substring, text, 0, __INT_MAX__) : 0;
}
/// Writes the characters of a text, and the zero after them.
__WAKEPROOF_C char *__wakeproof__spell(char *buffer, __wakeproof_word text) {
  __wakeproof_word size, i;
  if (__WAKEPROOF_SOURCE(text) == __wakeproof_not_followed) {
    __wakeproof_ir_havoc(__wakeproof_as_lost_bytes, buffer);
    return buffer;
  }
  text = __wakeproof__settle(text);
  size = __WAKEPROOF_OP(size, text);
  for (i = 0; i < size; ++i)
    buffer[i] = __wakeproof_ir_text(__wakeproof_char_at, text, i);
  buffer[size] = 0;
  return buffer;
}
__WAKEPROOF_C char *__wakeproof_strcpy(char *buffer, const char *chars) {
  __wakeproof__spell(buffer, __WAKEPROOF_TEXT(chars));
  return buffer;
}
__WAKEPROOF_C char *__wakeproof_strdup(const char *chars) {
  char *buffer = *(char(*)[1])__wakeproof_ir_alloc("");
  __wakeproof__spell(buffer, __WAKEPROOF_TEXT(chars));
  return buffer;
}

/// Fills a text up to a width, on its right if that is negative.
__WAKEPROOF_C __wakeproof_word __wakeproof__pad(__wakeproof_word text, long width,
                                                int filler) {
  __wakeproof_word size = __WAKEPROOF_OP(size, text), padding, signs;
  if (__WAKEPROOF_SOURCE(text) == __wakeproof_not_followed)
    return text;
  if (size >= __wakeproof_labs(width))
    return text;
  padding = __WAKEPROOF_OP(repeat, __wakeproof_labs(width) - size, filler);
  if (width < 0)
    return __WAKEPROOF_OP(concat, text, padding);
  signs = filler == '0' && __WAKEPROOF_OP(char_at, text, 0) == '-';
  return __WAKEPROOF_OP(
      concat,
      __WAKEPROOF_OP(concat, __WAKEPROOF_OP(substring, text, 0, signs), padding),
      __WAKEPROOF_OP(substring, text, signs, size));
}
/// The end of snprintf().
__WAKEPROOF_C void __wakeproof__print(char *buffer, __wakeproof_word size,
                                      __wakeproof_word text) {
  if (size)
    __wakeproof__spell(buffer, __WAKEPROOF_OP(substring, text, 0, size - 1));
}
__WAKEPROOF_C char *__wakeproof_strncpy(char *buffer, const char *chars,
                                        __SIZE_TYPE__ size) {
  // A text that fills the buffer gets no zero, and leaves the next byte alone.
  char next = buffer[size];
  __wakeproof__print(buffer, size + 1, __WAKEPROOF_TEXT(chars));
  buffer[size] = next;
  return buffer;
}
__WAKEPROOF_C char *__wakeproof_strcat(char *buffer, const char *chars) {
  __wakeproof__spell(buffer, __WAKEPROOF_OP(concat, __WAKEPROOF_TEXT(buffer),
                                            __WAKEPROOF_TEXT(chars)));
  return buffer;
}
__WAKEPROOF_C char *__wakeproof_strstr(const char *chars, const char *part) {
  __wakeproof_word at =
      __WAKEPROOF_OP(find, __WAKEPROOF_TEXT(chars), __WAKEPROOF_TEXT(part), 0);
  return at < 0 ? (char *)0 : (char *)chars + at;
}
__WAKEPROOF_C char *__wakeproof_strchr(const char *chars, int letter) {
  __wakeproof_word text = __WAKEPROOF_TEXT(chars);
  __wakeproof_word at =
      letter ? __WAKEPROOF_OP(find, text, __WAKEPROOF_OP(repeat, 1, letter), 0)
             : __WAKEPROOF_OP(size, text);
  return at < 0 ? (char *)0 : (char *)chars + at;
}
/// How many characters at the start are all in the set, or all not.
__WAKEPROOF_C __SIZE_TYPE__ __wakeproof__span(const char *chars,
                                              const char *set, int inside) {
  __wakeproof_word text = __wakeproof__settle(__WAKEPROOF_TEXT(chars)), at = 0;
  if (__WAKEPROOF_SOURCE(text) != __wakeproof_known)
    return __wakeproof_ir_lost("a place in a text");
  while (at < __WAKEPROOF_OP(size, text) &&
         !__wakeproof_strchr(set, __WAKEPROOF_OP(char_at, text, at)) != inside)
    ++at;
  return at;
}
__WAKEPROOF_C __SIZE_TYPE__ __wakeproof_strspn(const char *chars,
                                               const char *set) {
  return __wakeproof__span(chars, set, 1);
}
__WAKEPROOF_C __SIZE_TYPE__ __wakeproof_strcspn(const char *chars,
                                                const char *set) {
  return __wakeproof__span(chars, set, 0);
}

// Characters, in the "C" locale.

#define __WAKEPROOF_OF_CHAR(name, result)                                      \
  __WAKEPROOF_C int __wakeproof_##name(int c) { return result; }
__WAKEPROOF_OF_CHAR(isdigit, c >= '0' && c <= '9')
__WAKEPROOF_OF_CHAR(isupper, c >= 'A' && c <= 'Z')
__WAKEPROOF_OF_CHAR(islower, c >= 'a' && c <= 'z')
__WAKEPROOF_OF_CHAR(isspace, c == ' ' || (c >= '\t' && c <= '\r'))
__WAKEPROOF_OF_CHAR(isalpha, __wakeproof_isupper(c) || __wakeproof_islower(c))
__WAKEPROOF_OF_CHAR(isalnum, __wakeproof_isalpha(c) || __wakeproof_isdigit(c))
__WAKEPROOF_OF_CHAR(toupper, __wakeproof_islower(c) ? c - ('a' - 'A') : c)
__WAKEPROOF_OF_CHAR(tolower, __wakeproof_isupper(c) ? c + ('a' - 'A') : c)

__WAKEPROOF_C int __wakeproof_strncasecmp(const char *left, const char *right,
                                          __SIZE_TYPE__ count) {
  __wakeproof_word a = __WAKEPROOF_TEXT(left), b = __WAKEPROOF_TEXT(right);
  __SIZE_TYPE__ at;
  // An input may as well be in the right case.
  if (__WAKEPROOF_SOURCE(a) != __wakeproof_known ||
      __WAKEPROOF_SOURCE(b) != __wakeproof_known)
    return count == __INT_MAX__ ? __WAKEPROOF_OP(compare, a, b)
                                : __wakeproof_strncmp(left, right, count);
  for (at = 0; at < count; ++at) {
    int x = __wakeproof_tolower(__WAKEPROOF_OP(char_at, a, at));
    int y = __wakeproof_tolower(__WAKEPROOF_OP(char_at, b, at));
    if (x != y || !x)
      return x - y;
  }
  return 0;
}
__WAKEPROOF_C int __wakeproof_strcasecmp(const char *left, const char *right) {
  return __wakeproof_strncasecmp(left, right, __INT_MAX__);
}

// Numbers. What is parsed from a text that is not known is an input.

/// Where the first character of a known text stands that is no space.
__WAKEPROOF_C long __wakeproof__skip_spaces(__wakeproof_word text) {
  long at = 0;
  while (__wakeproof_isspace(__WAKEPROOF_OP(char_at, text, at)))
    ++at;
  return at;
}
/// Reads the decimal number that a known text starts with. Returns where it
/// ends, or 0 if there is none. One that is too long stays very large.
__WAKEPROOF_C long __wakeproof__parse(__wakeproof_word text,
                                      __wakeproof_word *number) {
  long at = __wakeproof__skip_spaces(text), first;
  int sign = __WAKEPROOF_OP(char_at, text, at), digit;
  __wakeproof_word sum = 0;
  if (sign == '-' || sign == '+')
    ++at;
  for (first = at;
       __wakeproof_isdigit(digit = __WAKEPROOF_OP(char_at, text, at)); ++at)
    sum = sum > (__INT64_MAX__ - (digit - '0')) / 10 ? __INT64_MAX__
                                                     : sum * 10 + (digit - '0');
  *number = sign == '-' ? -sum : sum;
  return at == first ? 0 : at;
}

/// A view of the first character of an input that never changes, such as an
/// environment variable. Parsing it gives the same number each time.
struct __wakeproof__constant_input {
  struct __wakeproof__answer *number;
};
__WAKEPROOF_C __wakeproof_word __wakeproof__same_number(const char *digits,
                                                        __wakeproof_word fresh) {
  struct __wakeproof__answer *number = 0;
  if (__wakeproof_ir_reference((__wakeproof_word)digits))
    number = (struct __wakeproof__answer *)__wakeproof_ir_reference(
        __wakeproof_ir_load(
            __wakeproof_quiet,
            &((const struct __wakeproof__constant_input *)digits)->number));
  return number ? __WAKEPROOF_STABLE(*number, fresh) : fresh;
}

#define __WAKEPROOF_FROM_DIGITS(type, name, most)                              \
  __WAKEPROOF_C type __wakeproof_##name(const char *digits) {                  \
    __wakeproof_word text = __WAKEPROOF_TEXT(digits), number;                  \
    if (!__WAKEPROOF_IS_KNOWN(text))                                           \
      return __wakeproof__same_number(                                         \
          digits, __wakeproof_ir_input(#name "()", -most - 1, most));          \
    __wakeproof__parse(text, &number);                                         \
    return number;                                                             \
  }
__WAKEPROOF_FROM_DIGITS(int, atoi, __INT_MAX__)
__WAKEPROOF_FROM_DIGITS(long, atol, __LONG_MAX__)
__WAKEPROOF_FROM_DIGITS(long, atoll, __LONG_MAX__)

#define __WAKEPROOF_FROM_PREFIX(name, least)                                   \
  __WAKEPROOF_C long __wakeproof_##name(const char *digits, char **end,        \
                                        int base) {                            \
    __wakeproof_word text = __WAKEPROOF_TEXT(digits), number;                  \
    long used;                                                                 \
    if (!__WAKEPROOF_IS_KNOWN(text) || base != 10) {                           \
      __wakeproof_forget_errno();                                              \
      if (end)                                                                 \
        *end = (char *)__wakeproof_ir_lost("the end of a number");             \
      return __WAKEPROOF_IS_KNOWN(text)                                        \
                 ? __wakeproof_ir_lost("a number that is not decimal")         \
                 : __wakeproof__same_number(                                   \
                       digits,                                                 \
                       __wakeproof_ir_input(#name "()", least, __LONG_MAX__)); \
    }                                                                          \
    used = __wakeproof__parse(text, &number);                                  \
    if (end)                                                                   \
      *end = (char *)digits + used;                                            \
    return number;                                                             \
  }
__WAKEPROOF_FROM_PREFIX(strtol, -__LONG_MAX__ - 1)
__WAKEPROOF_FROM_PREFIX(strtoul, 0)

#ifdef __cplusplus
}
#endif
