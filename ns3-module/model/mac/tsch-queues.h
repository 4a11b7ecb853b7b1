// SPDX-License-Identifier: GPL-2.0-only

#ifndef TSCH_QUEUES_H
#define TSCH_QUEUES_H

#include "ns3/tsch-mac-wiring.h"
#include "ns3/tsch-neighbor-table.h"

namespace ns3::tsch
{
namespace detail
{

/// What one node has to send: frames for each neighbour, a beacon and probes. It keeps their
/// retries and backoffs.
class Queues
{
  public:
    // What a cell sends is an entry of the table of neighbours, or one of these.
    static constexpr uint16_t NOTHING = NeighborTable::NO_ENTRY;
    static constexpr uint16_t BEACON = NOTHING - 1;
    static constexpr uint16_t PROBE = NOTHING - 2;

    Queues(const MacSettings& settings, const MacWiring& wiring);

    /// Seeds the backoffs and the first sequence numbers.
    void Seed(uint64_t seed);

    /// Forgets everything. @return the table as it was, with the frames that are lost
    NeighborTable Clear();

    NeighborTable& GetNeighbors()
    {
        return m_neighbors;
    }

    const NeighborTable& GetNeighbors() const
    {
        return m_neighbors;
    }

    /// @return the length of the neighbour's queue with the frame in it, or 0 if there is no room
    uint32_t Push(uint16_t neighbor, Datagram&& datagram);

    /// Takes the frames that pass a test out of a queue, but not the head of the entry onAir.
    std::vector<Datagram> Recall(uint16_t neighbor,
                                 uint16_t onAir,
                                 const std::function<bool(const Datagram&)>& which);

    void SetSaturated(const std::vector<uint16_t>& neighbors);

    void SetBeaconWaiting(bool waits)
    {
        m_beaconWaits = waits;
    }

    /// Tells that a receiver has asked for probes, so that cells are checked for them from now on.
    void ExpectProbes()
    {
        m_expectsProbes = true;
    }

    bool ExpectsProbes() const
    {
        return m_expectsProbes;
    }

    /// Tells that a cell for sending has come (1) or gone (-1).
    void CountTxCell(const NodeCell& cell, int change);

    /// @return whether a frame for a neighbour would find a cell
    bool HasCellFor(uint16_t neighbor) const;

    /// @return whether no cell could find a frame, a beacon or a backoff to count down
    bool IsIdle() const
    {
        return m_neighbors.GetQueued() + m_saturated + m_backingOff + m_beaconWaits == 0;
    }

    /// @return whether a cell for sending would find a frame, a beacon or a backoff to count down
    bool HasWorkFor(const NodeCell& cell) const;

    /// @return how much waits for a cell, by which a slotframe's cells in one slot are ranked
    uint32_t GetUrgency(const NodeCell& cell, uint64_t asn) const;

    /// @return what a cell sends. A saturated queue is filled for it.
    uint16_t Pick(const NodeCell& cell, uint64_t asn);

    /// @param mayCount false for a cell that gave way to its backup, under TSCH-Sim's rule
    void CountDownBackoffs(const NodeCell& cell, bool mayCount = true);

    /// Resets a neighbour's backoff after an ACK, or widens it after a failure in a shared cell.
    void UpdateBackoff(Neighbor& neighbor, const NodeCell& cell, bool acked);

    /// Takes the frame at the head of a queue out, as it has been sent or given up.
    Datagram Pop(Neighbor& neighbor);

    /// Remembers a frame's sequence number. @return whether it repeats its sender's last
    bool IsDuplicate(const Frame& data, Neighbor& sender);

  private:
    /// @return whether a neighbour has a frame that may go in a cell
    bool IsReady(uint16_t entry, const NodeCell& cell);
    /// @return whether a cell's link has been silent for as long as its receiver allows
    bool IsProbeDue(const NodeCell& cell, uint64_t asn) const;
    void SetWindow(Neighbor& neighbor, uint16_t window);

    const MacSettings& m_settings; ///< the MAC's
    const MacWiring& m_wiring;     ///< the MAC's
    NeighborTable m_neighbors;     ///< with their queues
    uint32_t m_saturated{0};       ///< neighbours whose queues are filled on demand
    uint32_t m_backingOff{0};      ///< neighbours that still skip shared cells
    uint32_t m_openCells{0};       ///< cells that carry frames to any neighbour
    bool m_beaconWaits{false};     ///< whether a beacon waits for an advertising cell
    bool m_expectsProbes{false};   ///< whether any receiver has asked for probes
    FastRandom m_random;           ///< draws backoffs
};

} // namespace detail
} // namespace ns3::tsch

#endif // TSCH_QUEUES_H
