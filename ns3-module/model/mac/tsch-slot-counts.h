// SPDX-License-Identifier: GPL-2.0-only

#ifndef TSCH_SLOT_COUNTS_H
#define TSCH_SLOT_COUNTS_H

#include <cstdint>

namespace ns3::tsch
{

/// How a node has spent the slots in which it was awake.
struct SlotCounts
{
    SlotCounts operator-(const SlotCounts& earlier) const
    {
        return {sent - earlier.sent,
                received - earlier.received,
                listened - earlier.listened,
                energySamples - earlier.energySamples,
                acked - earlier.acked,
                bytesSent - earlier.bytesSent,
                bytesReceived - earlier.bytesReceived,
                broadcast - earlier.broadcast,
                heard - earlier.heard,
                assessments - earlier.assessments,
                scanUs - earlier.scanUs,
                downUs - earlier.downUs,
                instructions - earlier.instructions};
    }

    uint64_t sent{0};          ///< sent a frame to one neighbour
    uint64_t received{0};      ///< received a frame and acknowledged it
    uint64_t listened{0};      ///< listened in vain
    uint64_t energySamples{0}; ///< measurements of a channel's energy, within those slots
    uint64_t acked{0};         ///< of the slots in which it sent, those with an ACK
    uint64_t bytesSent{0};     ///< in frames and ACKs
    uint64_t bytesReceived{0}; ///< in frames and ACKs
    uint64_t broadcast{0};     ///< sent a frame to all neighbours
    uint64_t heard{0};         ///< received a broadcast, or a frame for another node
    uint64_t assessments{0};   ///< of whether the channel is clear
    int64_t scanUs{0};         ///< time spent listening for a network, beyond those slots
    int64_t downUs{0};         ///< time without power
    uint64_t instructions{0};  ///< of its selectors and their feedback, as in Effort
};

/// What a node has done with packets, apart from sending them.
struct PacketCounts
{
    uint64_t generated{0};    ///< started here
    uint64_t droppedQueue{0}; ///< found the queue full
};

} // namespace ns3::tsch

#endif // TSCH_SLOT_COUNTS_H
