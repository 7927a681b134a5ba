#include "ffi/function.h"

#include <algorithm>
#include <stdexcept>

#include "ffi/landing.h"
#include "ffi/registers.h"

namespace haft {
namespace {

ffi_type* ffiTypeOf(Scalar scalar) {
  ffi_type* const types[] = {&ffi_type_void,   &ffi_type_sint8,  &ffi_type_uint8,  &ffi_type_sint16,
                             &ffi_type_uint16, &ffi_type_sint32, &ffi_type_uint32, &ffi_type_sint64,
                             &ffi_type_uint64, &ffi_type_float,  &ffi_type_double};
  return types[static_cast<size_t>(scalar)];
}

// The registers in which System V passes a struct of up to 16 bytes; none for any other.
std::vector<Scalar> halvesOf(const Passing& type) {
  if (!registers::kSystemV || !isStruct(type) || sizeOf(type) > 16 || type.inMemory) return {};
  std::vector<Scalar> halves((sizeOf(type) + 7) / 8, Scalar::F64);
  for (size_t i = 0; i < type.chunks.size(); i++) {
    if (!isFloat(type.chunks[i])) halves[i * sizeOf(type.chunks[0]) / 8] = Scalar::U64;
  }
  return halves;
}

// The struct may be C's own, so nothing beyond its end is read.
Word loadHalf(const uint8_t* bytes, size_t size) {
  if (size == sizeof(Word)) return load(bytes, Scalar::U64);
  Word half = 0;
  std::memcpy(&half, bytes, size);
  return half;
}

template <typename Low, typename High>
void callForHalves(void* function, const Word* row, void* result) {
  struct Halves {
    Low low;
    High high;
  };
  const auto halves = registers::call<Halves>(function, row);
  std::memcpy(result, &halves, sizeof halves);
}

}  // namespace

Interface::Interface(const Passing& result, const std::vector<Passing>& parameters,
                     std::optional<size_t> variadicFrom) {
  for (const Passing& type : parameters) parameters_.push_back(describe(type));
  const auto count = static_cast<unsigned>(parameters_.size());
  const ffi_status status =
      variadicFrom
          ? ffi_prep_cif_var(&cif_, FFI_DEFAULT_ABI, static_cast<unsigned>(*variadicFrom), count,
                             describe(result), parameters_.data())
          : ffi_prep_cif(&cif_, FFI_DEFAULT_ABI, count, describe(result), parameters_.data());
  if (status != FFI_OK) throw std::invalid_argument("libffi cannot call this signature");
}

ffi_type* Interface::describe(const Passing& type) {
  if (!isStruct(type)) return ffiTypeOf(type.scalar);
  StructType& described = *structs_.emplace_back(std::make_unique<StructType>());
  if (type.inMemory) {
    // libffi believes a size that is given, and sends to memory whatever has so large an element.
    static ffi_type* none[] = {nullptr};
    static ffi_type large{1024, 8, FFI_TYPE_STRUCT, none};
    described.elements = {&large, nullptr};
    described.type = {sizeOf(type), 1, FFI_TYPE_STRUCT, described.elements.data()};
    return &described.type;
  }
  for (const Scalar chunk : type.chunks) described.elements.push_back(ffiTypeOf(chunk));
  described.elements.push_back(nullptr);
  described.type.type = FFI_TYPE_STRUCT;
  described.type.elements = described.elements.data();
  return &described.type;
}

Function::Function(const wire::Target& target)
    : address_(pointerOf<void>(target.address)),
      viaPointer_(target.viaPointer),
      thread_(target.thread),
      result_(target.convention.result),
      resultHalves_(halvesOf(target.convention.result)) {
  const wire::Convention& convention = target.convention;
  const bool resultInMemory = isStruct(result_) && resultHalves_.empty();
  bool inRegisters = registers::kSupported && !resultInMemory && !convention.variadicFrom &&
                     !convention.forceLibffi;
  mayJump_ = target.mayJump;
  if (mayJump_) Landing::isInUse = true;
  if (target.callee) callee_ = *target.callee;
  plain_ = !isStruct(result_) && !viaPointer_ && !callee_ && !mayJump_ && thread_ == nullptr;

  std::vector<Passing> types;
  std::optional<size_t> variadicFrom;
  size_t integers = resultInMemory ? 1 : 0;
  size_t floats = 0;
  const auto add = [&](size_t argument, Piece::Form form, Scalar scalar, size_t size = 0) {
    const size_t destination = isFloat(scalar) ? registers::kIntegers + floats++ : integers++;
    pieces_.push_back(
        {static_cast<uint8_t>(argument), form, static_cast<uint8_t>(destination), size});
    types.push_back({scalar, {}, false});
  };
  const auto hasRoomFor = [&](const std::vector<Scalar>& halves) {
    const size_t inFloats = std::count(halves.begin(), halves.end(), Scalar::F64);
    const size_t inIntegers = halves.size() - inFloats;
    return !halves.empty() && (inFloats == 0 || floats + inFloats <= registers::kFloats) &&
           (inIntegers == 0 || integers + inIntegers <= registers::kIntegers);
  };

  for (size_t i = 0; i < convention.parameters.size(); i++) {
    const Passing& type = convention.parameters[i];
    if (convention.variadicFrom == i) variadicFrom = types.size();
    plain_ &= !isStruct(type);
    if (const auto halves = halvesOf(type); hasRoomFor(halves)) {
      // Split for libffi too: 3.4.4 lets such a struct overrun the last integer register.
      add(i, Piece::Form::LowHalf, halves[0], std::min(sizeOf(type), sizeof(Word)));
      if (halves.size() > 1) add(i, Piece::Form::HighHalf, halves[1], sizeOf(type) - sizeof(Word));
    } else if (isStruct(type)) {
      pieces_.push_back({static_cast<uint8_t>(i), Piece::Form::Struct, 0, sizeOf(type)});
      types.push_back(type);
      inRegisters = false;
    } else if (variadicFrom && type.scalar == Scalar::F32) {
      add(i, Piece::Form::Promoted, Scalar::F64);
    } else {
      add(i, Piece::Form::Whole, variadicFrom && sizeOf(type) < 4 ? Scalar::I32 : type.scalar);
    }
  }
  if (convention.variadicFrom && !variadicFrom) variadicFrom = types.size();

  inRegisters &= integers <= registers::kIntegers && floats <= registers::kFloats;
  plain_ &= inRegisters;
  if (!inRegisters) interface_ = std::make_unique<Interface>(result_, types, variadicFrom);
}

Word Function::valueOf(const Piece& piece, const Word* arguments) {
  const Word argument = arguments[piece.argument];
  switch (piece.form) {
    case Piece::Form::Promoted:
      return bitCast<Word>(static_cast<double>(bitCast<float>(argument)));
    case Piece::Form::LowHalf:
      return loadHalf(pointerOf(argument), piece.size);
    case Piece::Form::HighHalf:
      return loadHalf(pointerOf(argument) + sizeof(Word), piece.size);
    default:
      return argument;
  }
}

Word Function::callWithLanding(const Word* arguments, void* structResult) const {
  std::jmp_buf place;
  const Landing landing(&place);
  // NOLINTNEXTLINE(cert-err52-cpp): the library demands it.
  if (HAFT_SETJMP(place) != 0) {
    Landing::hasJumped = true;
    return 0;
  }
  const Word result = interface_ ? callThroughLibffi(arguments, structResult)
                                 : callInRegisters(arguments, structResult);
  Landing::hasJumped = false;
  return result;
}

Word Function::call(const Word* arguments, void* structResult) const {
  // A call or a destructor is on the thread already, with all that follows it there.
  if (thread_ == nullptr || thread_->isHere()) return callHere(arguments, structResult);
  Word result = 0;
  thread_->runHelper([&] { result = callHere(arguments, structResult); });
  return result;
}

Word Function::callHere(const Word* arguments, void* structResult) const {
  if (mayJump_) return callWithLanding(arguments, structResult);
  return interface_ ? callThroughLibffi(arguments, structResult)
                    : callInRegisters(arguments, structResult);
}

Word Function::callInRegisters(const Word* arguments, void* structResult) const {
  Word row[registers::kCount];
  std::fill_n(row, registers::kIntegers, 0);
  std::fill_n(row + registers::kIntegers, registers::kFloats, 0);
  for (const Piece& piece : pieces_) {
    row[piece.destination] =
        piece.form == Piece::Form::Whole ? arguments[piece.argument] : valueOf(piece, arguments);
  }
  if (resultHalves_.empty()) {
    const Word result = isFloat(result_.scalar)
                            ? bitCast<Word>(registers::call<double>(target(arguments), row))
                            : registers::call<Word>(target(arguments), row);
    return extend(result, result_.scalar);
  }
  const bool high = isFloat(resultHalves_.back());
  if (isFloat(resultHalves_.front())) {
    (high ? callForHalves<double, double> : callForHalves<double, Word>)(target(arguments), row,
                                                                         structResult);
  } else {
    (high ? callForHalves<Word, double> : callForHalves<Word, Word>)(target(arguments), row,
                                                                     structResult);
  }
  return wordOf(structResult);
}

Word Function::callThroughLibffi(const Word* arguments, void* structResult) const {
  Word values[2 * kMaxParameters];
  void* addresses[2 * kMaxParameters];
  std::vector<std::vector<Word>> copies;
  for (size_t i = 0; i < pieces_.size(); i++) {
    values[i] = valueOf(pieces_[i], arguments);
    // Where a large struct goes by reference, some versions of libffi let C change the original.
    if (!registers::kSystemV && pieces_[i].form == Piece::Form::Struct) {
      Word* copy = copies.emplace_back(pieces_[i].size / sizeof(Word) + 1).data();
      values[i] = wordOf(std::memcpy(copy, pointerOf(values[i]), pieces_[i].size));
    }
    addresses[i] = pieces_[i].form == Piece::Form::Struct ? pointerOf<void>(values[i]) : &values[i];
  }
  Word result = 0;
  ffi_call(interface_->get(), reinterpret_cast<void (*)()>(target(arguments)),
           isStruct(result_) ? structResult : &result, addresses);
  return isStruct(result_) ? wordOf(structResult) : extend(result, result_.scalar);
}

}  // namespace haft
