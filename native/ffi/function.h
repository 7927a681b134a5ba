// A C function that can be called: in registers where its signature allows, else through libffi.
#pragma once

#include <ffi.h>

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "ffi/home_thread.h"
#include "ffi/scalar.h"

namespace haft {

using wire::Passing;

inline bool isStruct(const Passing& passing) { return !passing.chunks.empty(); }
inline size_t sizeOf(const Passing& passing) {
  return isStruct(passing) ? passing.chunks.size() * sizeOf(passing.chunks[0])
                           : sizeOf(passing.scalar);
}

// A signature as libffi wants it.
class Interface {
 public:
  // Throws std::invalid_argument if libffi refuses it.
  Interface(const Passing& result, const std::vector<Passing>& parameters,
            std::optional<size_t> variadicFrom = {});
  Interface(const Interface&) = delete;
  Interface& operator=(const Interface&) = delete;

  ffi_cif* get() const { return &cif_; }

 private:
  struct StructType {
    ffi_type type{};
    std::vector<ffi_type*> elements;
  };

  ffi_type* describe(const Passing& type);

  mutable ffi_cif cif_{};
  std::vector<ffi_type*> parameters_;
  std::vector<std::unique_ptr<StructType>> structs_;
};

class Function {
 public:
  explicit Function(const wire::Target& target);

  // The function's own address. Null if it is called through a pointer that is NULL.
  void* address() const { return viaPointer_ ? *static_cast<void**>(address_) : address_; }
  // What a call with these arguments reaches, which differs if one of them holds the function.
  void* target(const Word* arguments) const {
    if (!callee_) return address();
    const Word given = arguments[callee_->position];
    if (!callee_->slot || given == 0) return pointerOf<void>(given);
    return (*pointerOf<void**>(given))[*callee_->slot];
  }
  bool mayJump() const { return mayJump_; }
  const Passing& result() const { return result_; }
  // The only thread on which it may run; null if any will do.
  HomeThread* thread() const { return thread_; }

  // Whether each argument is one register, and so is the result.
  bool isPlain() const { return plain_; }
  // The register of a plain function's argument.
  uint8_t registerOf(size_t argument) const { return pieces_[argument].destination; }

  // A struct argument is the address of its bytes, which stay as they are. A struct result is
  // written to `structResult`, which has room for at least 32 bytes, and its address is returned.
  Word call(const Word* arguments, void* structResult = nullptr) const;

 private:
  // One argument as the calling convention sees it.
  struct Piece {
    enum class Form : uint8_t { Whole, Promoted, LowHalf, HighHalf, Struct };
    uint8_t argument;
    Form form;
    uint8_t destination;
    size_t size = 0;  // Of a struct, or of as much of it as lies in this half.
  };

  static Word valueOf(const Piece& piece, const Word* arguments);
  Word callWithLanding(const Word* arguments, void* structResult) const;
  Word callHere(const Word* arguments, void* structResult) const;
  Word callInRegisters(const Word* arguments, void* structResult) const;
  Word callThroughLibffi(const Word* arguments, void* structResult) const;

  void* address_ = nullptr;
  bool viaPointer_ = false;
  HomeThread* thread_ = nullptr;
  bool plain_ = false;
  bool mayJump_ = false;
  std::optional<wire::Callee> callee_;
  Passing result_;
  std::vector<Scalar> resultHalves_;
  std::vector<Piece> pieces_;
  std::unique_ptr<Interface> interface_;  // Null for a call in registers.
};

}  // namespace haft
