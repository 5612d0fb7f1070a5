/* The part of hooks.h that differs in C++: objects are constructed, a token may be Bison's
 * symbol_type, and a scanner may throw. */
#ifndef PM_HOST_HOOKS_CPP_H
#define PM_HOST_HOOKS_CPP_H
#ifdef __cplusplus

#include <exception>
#include <type_traits>
#include <utility>

namespace pm_host {

/* Overloads are tried from the highest rank down. */
template <int N> struct rank : rank<N - 1> {};
template <> struct rank<0> {};

template <class T> T *shared();

/* Becomes whichever context a constructor of `Owner` asks for. */
template <class Owner> struct context {
    template <class T, class = typename std::enable_if<
                           std::is_class<T>::value &&
                           !std::is_same<typename std::remove_cv<T>::type, Owner>::value>::type>
    operator T &() const {
        return *shared<typename std::remove_cv<T>::type>();
    }
    template <class T> operator T *() const {
        return shared<typename std::remove_cv<T>::type>();
    }
};

template <class T> auto create(rank<3>) -> decltype(new T()) {
    return new T();
}
template <class T> auto create(rank<2>) -> decltype(new T(context<T>())) {
    return new T(context<T>());
}
template <class T> auto create(rank<1>) -> decltype(new T(context<T>(), context<T>())) {
    return new T(context<T>(), context<T>());
}
template <class T> T *create(rank<0>) {
    return *static_cast<T **>(pm_host_zeroed(__PRETTY_FUNCTION__, 1));
}

/* One object for each type. Two that want each other in their constructors get a zeroed one. */
template <class T> T *shared() {
    static T *object;
    if (object == nullptr) {
        object = create<T>(rank<0>());
        object = create<T>(rank<3>());
    }
    return object;
}

template <class T> struct usual {
    static T get() {
        return T();
    }
};
template <class T> struct usual<T *> {
    static T *get() {
        return shared<typename std::remove_cv<T>::type>();
    }
};
template <class T> struct usual<T *const> : usual<T *> {};
template <class T> struct usual<T &> {
    static T &get() {
        return *usual<T *>::get();
    }
};

template <class T> auto code_of(const T &token, rank<1>) -> decltype(token.kind(), 0) {
    return pm_host_code_of_symbol(token.kind());
}
template <class T> int code_of(const T &token, rank<0>) {
    return static_cast<int>(token);
}

struct spy {
    template <class T> T operator=(T token) const {
        pm_host_returned_code = code_of(token, rank<1>());
        return token;
    }
};

template <class Action> struct on_return {
    Action action;
    ~on_return() {
        action();
    }
};

template <class Call> auto pass(Call call) -> decltype(call()) {
    pm_host_enter();
#ifdef __cpp_exceptions
    try {
#endif
        auto token = call();
        pm_host_leave(code_of(token, rank<1>()));
        return token;
#ifdef __cpp_exceptions
    } catch (const std::exception &error) {
        pm_host_leave(pm_host_caught(error.what()));
        throw;
    }
#endif
}

template <class Call> [[noreturn]] void drain(Call call) {
    for (;;) {
#ifdef __cpp_exceptions
        try {
            pass(call);
        } catch (const std::exception &) { /* it was noted as a lexical error */
        }
#else
        pass(call);
#endif
    }
}

} // namespace pm_host

#define PM_HOST_DEFAULT(name, ...) pm_host::usual<__VA_ARGS__>::get()
#define PM_HOST_DRAIN(call) pm_host::drain([&] { return call; });
#define PM_HOST_PASS(call) pm_host::pass([&] { return call; })

#endif
#endif
