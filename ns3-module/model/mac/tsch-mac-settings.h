// SPDX-License-Identifier: GPL-2.0-only

#ifndef TSCH_MAC_SETTINGS_H
#define TSCH_MAC_SETTINGS_H

#include <cstdint>
#include <optional>

namespace ns3::tsch
{
namespace detail
{

/// A MAC's attributes, and the types that it shares with its parts. Mac derives from it.
struct MacSettings
{
    /// How the two ends of a link agree on the channel.
    enum Feedback
    {
        IDEAL,
        IN_BAND
    };

    /// Whether the node takes part.
    enum State
    {
        DOWN,
        SCANNING,
        JOINED
    };

    /// What became of a data frame, as its sender sees it.
    struct TransmitResult
    {
        bool acked;       ///< an ACK came back
        bool gaveUp;      ///< no ACK came back, and this was the last attempt
        int64_t queuedNs; ///< when the packet entered the queue
    };

    /// What a receiver got in a cell.
    enum class Reception
    {
        NOTHING,
        DUPLICATE,
        FRESH
    };

    uint32_t maxFrameRetries;               ///< attempts after the first
    uint32_t capacity;                      ///< packets in all queues, the one being sent included
    std::optional<double> neighborCapacity; ///< packets in one neighbour's queue
    uint8_t controlCapacity;                ///< further places, for control frames alone
    uint8_t minBe;                          ///< the backoff exponent after a success
    uint8_t maxBe;                          ///< the highest backoff exponent
    bool countsYielded; ///< whether a cell that gives way to its backup counts for backoffs
    bool usesCca;       ///< whether a sender first checks that the channel is clear
    bool idleIsLoss;    ///< whether a selector takes a cell without a frame for a loss
    Feedback feedback;  ///< of all links
    double slotMs;      ///< length of a slot
    uint32_t rxWaitUs;  ///< how long a receiver waits for a frame
    std::optional<double> mostProbes; ///< for each data frame; by default the selector's own
};

} // namespace detail
} // namespace ns3::tsch

#endif // TSCH_MAC_SETTINGS_H
