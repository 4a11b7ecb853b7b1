// SPDX-License-Identifier: GPL-2.0-only

#ifndef TSCH_OPPORTUNITY_H
#define TSCH_OPPORTUNITY_H

#include "tsch-channel-set.h"

namespace ns3::tsch
{

/// One occurrence of a cell.
struct Opportunity
{
    uint64_t asn;       ///< absolute slot number
    uint64_t index;     ///< numbers the link's cells; it follows from the ASN and the cell alone
    ChannelSet allowed; ///< the channels that the cell's offsets map to
    uint8_t nominal;    ///< the channel of the first offset
    uint16_t period{0}; ///< length of the cell's slotframe; 0 if the link's cells never change
    uint16_t turns{1};  ///< by how much the cell's index grows in one slotframe
    uint16_t cells{1};  ///< the link's in that slotframe, as this end sees it; 0 if it only follows
    int64_t lead{0};    ///< of this end's count of those cells over the index
};

/// What a selector has to say beside its choices.
struct SelectorNews
{
    uint8_t revision{0};     ///< changes whenever its earlier choices are no longer good
    uint16_t probeAfter{0};  ///< cells of silence after which it wants a probe; 0 for never
    bool isLasting{false};   ///< whether its choices are likely to outlast the sender's pauses
    bool framesFirst{false}; ///< whether its probes must not go before a waiting frame
};

} // namespace ns3::tsch

#endif // TSCH_OPPORTUNITY_H
