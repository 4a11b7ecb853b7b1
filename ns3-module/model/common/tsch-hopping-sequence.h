// SPDX-License-Identifier: GPL-2.0-only

#ifndef TSCH_HOPPING_SEQUENCE_H
#define TSCH_HOPPING_SEQUENCE_H

#include "ns3/tsch-channel-set.h"

#include <algorithm>
#include <array>
#include <memory>
#include <vector>

namespace ns3::tsch
{

/// Channel offsets as bits: bit k stands for offset k.
using OffsetSet = uint16_t;

/// Maps offsets to channels: channel = sequence[(ASN + offset) mod length].
class HoppingSequence
{
  public:
    static constexpr uint32_t MAX_LENGTH = 256; ///< of a sequence

    /// @param channels channel numbers, which may repeat
    explicit HoppingSequence(std::vector<uint8_t> channels);

    uint32_t GetLength() const
    {
        return m_channels.size();
    }

    const std::vector<uint8_t>& GetSequence() const
    {
        return m_channels;
    }

    /// @return how many offsets cells can have: the length, but at most 16
    uint32_t GetOffsetCount() const
    {
        return std::min<uint32_t>(GetLength(), CHANNEL_COUNT);
    }

    OffsetSet GetAllOffsets() const
    {
        return (1U << GetOffsetCount()) - 1;
    }

    /// @return the channels of the whole sequence
    ChannelSet GetAllChannels() const
    {
        return m_all;
    }

    /// @return the channels that an offset visits in one slot of a slotframe
    ChannelSet GetVisited(uint32_t slot, uint32_t slotframe, uint32_t offset) const;

    /// @return the offsets that ever share a channel with one of these, in one slot of a slotframe
    OffsetSet GetClashing(uint32_t slot, uint32_t slotframe, OffsetSet offsets) const;

    /// @return where in the sequence offset 0 stands in this slot
    uint32_t GetPhase(uint64_t asn) const
    {
        const uint32_t length = GetLength();
        return length & (length - 1) ? asn % length : asn & (length - 1); // a mask is quicker
    }

    /// @return the channel of one offset
    uint8_t GetChannel(uint32_t phase, uint32_t offset) const
    {
        const uint32_t place = phase + offset;
        return m_channels[place < GetLength() ? place : place - GetLength()];
    }

    /// @return the channels of several offsets
    ChannelSet GetChannels(uint32_t phase, OffsetSet offsets) const
    {
        if (GetLength() > CHANNEL_COUNT)
        {
            return CollectChannels(phase, offsets);
        }
        const uint32_t shifted = static_cast<uint32_t>(offsets) << phase;
        const uint32_t places = (shifted | shifted >> GetLength()) & GetAllOffsets();
        return ChannelSet(m_byPlaces[0][places & 0xFF] | m_byPlaces[1][places >> 8]);
    }

    /// Makes this the successor of a sequence of its length, from a slot on.
    void Succeed(const HoppingSequence& former, uint64_t fromAsn)
    {
        m_former = std::make_shared<HoppingSequence>(former.GetSequence());
        m_fromAsn = fromAsn;
    }

    /// @return the slot from which it holds; 0 unless it is a successor
    uint64_t GetFromAsn() const
    {
        return m_fromAsn;
    }

    /// @return the sequence that holds in a slot: this one, or the one that it succeeds
    const HoppingSequence& GetInForce(uint64_t asn) const
    {
        return asn < m_fromAsn ? *m_former : *this;
    }

  private:
    ChannelSet CollectChannels(uint32_t phase, OffsetSet offsets) const;

    uint64_t m_fromAsn{0};                                 ///< from which it holds
    ChannelSet m_all;                                      ///< the channels of the sequence
    std::vector<uint8_t> m_channels;                       ///< the sequence
    std::array<std::array<uint16_t, 256>, 2> m_byPlaces{}; ///< channels of any places 0-7 and 8-15
    std::shared_ptr<const HoppingSequence> m_former;       ///< which holds until then
};

} // namespace ns3::tsch

#endif // TSCH_HOPPING_SEQUENCE_H
