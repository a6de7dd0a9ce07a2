- id: wakeproof
  name: wakeproof
  description: Finds threads that can block for ever in C and C++.
  entry: analyzer/tool/pre-commit-hook
  language: script
  types_or: [c, c++]
  # One run links the whole project, and uses all cores itself.
  require_serial: true
