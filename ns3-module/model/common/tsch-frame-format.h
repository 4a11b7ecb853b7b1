// SPDX-License-Identifier: GPL-2.0-only

#ifndef TSCH_FRAME_FORMAT_H
#define TSCH_FRAME_FORMAT_H

#include <cstdint>
#include <memory>
#include <vector>

namespace ns3::tsch
{

struct Datagram;
struct FrameFormat;

/// One link that a datagram crosses.
struct Hop
{
    uint16_t sender;   ///< short address
    uint16_t receiver; ///< short address, or BROADCAST_ADDRESS
};

/// Turns a datagram into a frame's payload. A run needs only the length, and a capture the bytes.
class PayloadCodec
{
  public:
    virtual ~PayloadCodec() = default;

    /// @return how many bytes Write() appends
    virtual uint32_t Measure(const Datagram& datagram,
                             Hop hop,
                             const FrameFormat& format) const = 0;

    virtual void Write(const Datagram& datagram,
                       Hop hop,
                       const FrameFormat& format,
                       std::vector<uint8_t>& bytes) const = 0;
};

/// How a network's frames differ from the plain ones, which have short addresses and no security.
struct FrameFormat
{
    static constexpr uint32_t AUXILIARY_BYTES = 2; ///< security control and a key index

    bool hasLongAddresses{false};              ///< whether frames name nodes by their EUI-64s
    uint8_t micBytes{0};                       ///< of the integrity code; 0 without security
    std::shared_ptr<const PayloadCodec> codec; ///< null for the plain forwarding header
    std::shared_ptr<const std::vector<uint64_t>> eui64s; ///< by short address
};

} // namespace ns3::tsch

#endif // TSCH_FRAME_FORMAT_H
