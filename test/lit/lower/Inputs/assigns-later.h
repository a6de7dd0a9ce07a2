template <class T> void assign(T &to, const T &from) { to = from; }
