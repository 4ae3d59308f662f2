const trestle_host *host;

/* A copy that lasts until the host has read the result. */
template <class T> T *copied(const T *items, size_t count) {
  void *copy = host->scratch(count * sizeof(T));
  if (!copy) throw std::bad_alloc();
  return static_cast<T *>(count > 0 ? memcpy(copy, items, count * sizeof(T)) : copy);
}

template <class T> const T *boxed(const T &value) { return copied(&value, 1); }

/* A value to fill in. A struct whose constructors all take arguments starts as zeroed memory. */
template <class T> T blank(std::true_type) { return T{}; }
template <class T> T blank(std::false_type) {
  static_assert(std::is_trivially_copyable<T>::value, "scripts can pass this struct once it has a default constructor");
  alignas(T) unsigned char zeros[sizeof(T)];
  return *static_cast<T *>(memset(zeros, 0, sizeof zeros));
}
template <class T> T blank() { return blank<T>(std::is_default_constructible<T>()); }

inline trestle_string text(const char *data, size_t length) {
  return trestle_string{copied(data, length), length};
}
inline trestle_string text(const char *data) { return text(data, data ? strlen(data) : 0); }
inline trestle_string text(char *data) { return text(static_cast<const char *>(data)); }
template <class Text> trestle_string text(const Text &value) { return text(value.data(), value.size()); }

inline char *terminated(trestle_string string) {
  if (memchr(string.data, 0, string.length)) throw std::invalid_argument("this function cannot take text with a NUL in it");
  return const_cast<char *>(string.data);
}

template <class Count> Count counted(size_t count) {
  if (static_cast<size_t>(static_cast<Count>(count)) != count) throw std::length_error("this function cannot take so many items");
  return static_cast<Count>(count);
}

/* An exception must not unwind into the host. */
template <class Call> trestle_status guarded(Call call) {
  try {
    call();
  } catch (const std::exception &error) {
    return host->fail(error.what());
  } catch (...) {
    return host->fail("the engine threw an exception");
  }
  return TRESTLE_OK;
}
