#pragma once

#include <cstdint>
#include <string>
#include <utility>
#include <vector>

namespace sto {

using SymbolId = std::uint32_t;

/// A constant or a function symbol. Two symbols are the same only if their ids are: the name is
/// there to recognise well-known ones such as '[|]'/2, and is empty for numbers and strings.
struct Symbol {
  enum class Kind : std::uint8_t {
    Atom,
    EmptyList,
    Zero,
    Integer,  ///< Other than zero.
    Number,   ///< Not an integer.
    OtherConstant,
    Compound,  ///< Of any arity: f() is a compound.
  };

  Kind kind = Kind::Atom;
  std::uint32_t arity = 0;
  std::string name;
};

class SymbolTable {
 public:
  SymbolId add(Symbol symbol) {
    symbols_.push_back(std::move(symbol));
    return static_cast<SymbolId>(symbols_.size() - 1);
  }
  [[nodiscard]] const Symbol& operator[](SymbolId id) const { return symbols_[id]; }
  [[nodiscard]] std::size_t size() const { return symbols_.size(); }

 private:
  std::vector<Symbol> symbols_;
};

}  // namespace sto
