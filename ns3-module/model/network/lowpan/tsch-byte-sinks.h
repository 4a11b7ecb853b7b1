// SPDX-License-Identifier: GPL-2.0-only

#ifndef TSCH_BYTE_SINKS_H
#define TSCH_BYTE_SINKS_H

#include <cstdint>
#include <vector>

namespace ns3::tsch
{

namespace detail
{

/// Takes the place of a ByteWriter where only the length matters, so that one encoder gives both.
struct ByteCounter
{
    void Put(uint64_t /* value */, uint32_t bytes = 1)
    {
        size += bytes;
    }

    uint32_t size{0}; ///< of all that was put
};

/// Appends fields in network order.
struct ByteWriter
{
    /// Appends a value's lowest bytes, after zeros if there are to be more than 8.
    void Put(uint64_t value, uint32_t bytes = 1)
    {
        while (bytes-- > 0)
        {
            out.push_back(bytes < sizeof(value) ? value >> 8 * bytes : 0);
        }
    }

    std::vector<uint8_t>& out; ///< the bytes so far
};

} // namespace detail

} // namespace ns3::tsch

#endif // TSCH_BYTE_SINKS_H
