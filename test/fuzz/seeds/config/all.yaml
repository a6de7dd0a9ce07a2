version: 1
checks: ["deadlock-*", "-deadlock-misuse"]
exclude:
  - third_party/**
  - "[a-c]*/{x,y}.cpp"
budgets: {markings: 1000}
require: proved
scheduler: cyclic:2
fairness: weak
models:
  - function: port::Mutex::Lock
    effect: lock
    object: this
