// SPDX-License-Identifier: GPL-2.0-only

#ifndef TSCH_LOWPAN_CODEC_H
#define TSCH_LOWPAN_CODEC_H

#include "ns3/tsch-fragment.h"
#include "ns3/tsch-lowpan-settings.h"

namespace ns3::tsch
{

namespace detail
{

/// Puts datagrams and their fragments in frames as 6LoWPAN does.
class LowpanCodec : public PayloadCodec
{
  public:
    static constexpr uint32_t FIRST_FRAGMENT_BYTES = 4; ///< of the first fragment's own header
    static constexpr uint32_t LATER_FRAGMENT_BYTES = 5; ///< of a later fragment's header

    explicit LowpanCodec(const LowpanSettings& settings);

    uint32_t Measure(const Datagram& datagram, Hop hop, const FrameFormat& format) const override;
    void Write(const Datagram& datagram,
               Hop hop,
               const FrameFormat& format,
               std::vector<uint8_t>& bytes) const override;

    /// @return where each fragment ends in the uncompressed packet, for frames with so much room;
    /// nothing if it fits one, or cannot be cut
    std::vector<uint32_t> Cut(const Datagram& datagram,
                              Hop hop,
                              const FrameFormat& format,
                              uint32_t room) const;

    const LowpanSettings settings; ///< the network's
};

} // namespace detail

} // namespace ns3::tsch

#endif // TSCH_LOWPAN_CODEC_H
