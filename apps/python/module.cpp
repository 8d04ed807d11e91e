// mullion._core, which the package's Python files wrap. _core.pyi describes it.

#include <filesystem>

#include "apps/python/calls.hpp"
#include "io/text/encoding.hpp"

namespace mullion::python {
namespace {

void raise(const char* type, const std::exception& error) {
  PyErr_SetString(py::module_::import("mullion._errors").attr(type).ptr(),
                  detail::valid_utf8(error.what()).c_str());
}

void translate(std::exception_ptr failure) {
  try {
    std::rethrow_exception(std::move(failure));
  } catch (const UsageError& error) {
    raise("UsageError", error);
  } catch (const InputError& error) {
    raise("InputError", error);
  } catch (const Error& error) {
    raise("Error", error);
  } catch (const std::filesystem::filesystem_error& error) {
    raise("Error", error);
  }
}

}  // namespace
}  // namespace mullion::python

PYBIND11_MODULE(_core, module) {
  using namespace mullion::python;
  module.attr("version") = MULLION_VERSION;
  py::register_local_exception_translator(translate);
  bind_threads(module);
  bind_indexes(module);
  bind_sources(module);
}
