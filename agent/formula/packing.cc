#include "agent/formula/packing.h"

#include <algorithm>
#include <map>

namespace nashd {
namespace {

using Value = Program::Value;

class Packer {
 public:
  explicit Packer(Program program) : program_(std::move(program)) {}

  Program Run() {
    FindBlocks();
    // Constants and inputs are there before any step, so no result may have
    // been in their place.
    for (const Program::Step& step : program_.steps)
      BlockOf(step.result).is_result = true;
    for (Block& block : blocks_) {
      if (!block.is_result) Append(block);
    }
    NoteLastReaders();
    for (Program::Step& step : program_.steps) Move(step);
    for (Value& name : program_.names)
      name = name.pace == Pace::kNever ? Value{} : Moved(name);
    program_.result = Moved(program_.result);
    program_.demands.clear();
    numbers_.shrink_to_fit();
    program_.numbers = std::move(numbers_);
    return std::move(program_);
  }

 private:
  // A run of the old array: a value, with the slices that are taken of it.
  struct Block {
    int from, size, to = 0;
    bool is_result = false;
    // None if it must stay.
    const Program::Step* last_reader = nullptr;
  };

  void FindBlocks() {
    std::vector<Value> values = {program_.result};
    for (const Value& name : program_.names) {
      if (name.pace != Pace::kNever) values.push_back(name);
    }
    for (const Program::Step& step : program_.steps) {
      values.push_back(step.result);
      values.insert(values.end(), step.arguments.begin(), step.arguments.end());
    }
    std::ranges::sort(values, {}, &Value::offset);
    for (const Value& value : values) {
      if (blocks_.empty() ||
          value.offset >= blocks_.back().from + blocks_.back().size)
        blocks_.push_back({value.offset, 0});
      Block& block = blocks_.back();
      block.size = std::max(block.size, value.offset + value.size - block.from);
    }
  }

  // What is worked out per request must outlast the steps of each action.
  void NoteLastReaders() {
    for (const Program::Step& step : program_.steps) {
      for (const Value& argument : step.arguments) {
        Block& block = BlockOf(argument);
        block.last_reader = block.is_result && argument.pace == step.result.pace
                                ? &step
                                : nullptr;
      }
    }
    BlockOf(program_.result).last_reader = nullptr;
  }

  Block& BlockOf(const Value& value) {
    return *std::prev(
        std::ranges::upper_bound(blocks_, value.offset, {}, &Block::from));
  }

  Value Moved(Value value) {
    const Block& block = BlockOf(value);
    value.offset += block.to - block.from;
    return value;
  }

  void Append(Block& block) {
    block.to = static_cast<int>(numbers_.size());
    const auto first = program_.numbers.begin() + block.from;
    numbers_.insert(numbers_.end(), first, first + block.size);
  }

  void Move(Program::Step& step) {
    Block& result = BlockOf(step.result);
    if (const auto place = vacant_.extract(result.size)) {
      result.to = place.mapped();
    } else {
      Append(result);
    }
    step.result = Moved(step.result);
    for (Value& argument : step.arguments) {
      if (Block& block = BlockOf(argument); block.last_reader == &step) {
        block.last_reader = nullptr;
        vacant_.emplace(block.size, block.to);
      }
      argument = Moved(argument);
    }
  }

  Program program_;
  // In the order of the old array.
  std::vector<Block> blocks_;
  std::vector<double> numbers_;
  // Places in it, by their size.
  std::multimap<int, int> vacant_;
};

}  // namespace

Program Packed(Program program) { return Packer(std::move(program)).Run(); }

}  // namespace nashd
