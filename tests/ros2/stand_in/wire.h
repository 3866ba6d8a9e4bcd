// Messages to and from the bytes that DDS carries and bags hold, by Fast CDR.
#pragma once

#include <fastcdr/Cdr.h>
#include <fastcdr/FastBuffer.h>

#include <stdexcept>
#include <string>
#include <tuple>
#include <vector>

namespace covey::stand_in {

using eprosima::fastcdr::Cdr;

template <typename T>
concept HasFields = requires(T value) { value.Fields(); };
template <typename T>
concept ListOfStructs = HasFields<typename T::value_type>;

template <typename T>
void Put(Cdr& cdr, T& value) {
  if constexpr (HasFields<T>) {
    std::apply([&](auto&... fields) { (Put(cdr, fields), ...); }, value.Fields());
  } else if constexpr (ListOfStructs<T>) {
    cdr << static_cast<uint32_t>(value.size());
    for (auto& element : value) Put(cdr, element);
  } else {
    cdr << value;
  }
}

template <typename T>
void Get(Cdr& cdr, T& value) {
  if constexpr (HasFields<T>) {
    std::apply([&](auto&... fields) { (Get(cdr, fields), ...); }, value.Fields());
  } else if constexpr (ListOfStructs<T>) {
    uint32_t size = 0;
    for (cdr >> size; size > 0; --size) Get(cdr, value.emplace_back());
  } else {
    cdr >> value;
  }
}

// Writes over `room`, and throws if that is too small. Padding stays as it was there, so it is not zero, as on a real
// robot.
template <typename Message>
std::string ToWire(Message message, std::string room = std::string(100'000, '\xAA')) {
  eprosima::fastcdr::FastBuffer buffer(room.data(), room.size());
  Cdr cdr(buffer, Cdr::DEFAULT_ENDIAN, Cdr::DDS_CDR);
  cdr.serialize_encapsulation();
  Put(cdr, message);
  return room.substr(0, cdr.getSerializedDataLength());
}

// Throws if the bytes are too few, or more than the message and the padding that rounds it up to four.
template <typename Message>
Message FromWire(std::string bytes) {
  eprosima::fastcdr::FastBuffer buffer(bytes.data(), bytes.size());
  Cdr cdr(buffer, Cdr::DEFAULT_ENDIAN, Cdr::DDS_CDR);
  cdr.read_encapsulation();
  Message message;
  Get(cdr, message);
  if (bytes.size() - cdr.getSerializedDataLength() >= 4) {
    throw std::runtime_error(std::string("bytes are left over after a ") + Message::kType);
  }
  return message;
}

}  // namespace covey::stand_in
