// SPDX-License-Identifier: GPL-2.0-only

#ifndef TSCH_PROBE_BUDGET_H
#define TSCH_PROBE_BUDGET_H

#include <algorithm>
#include <cstdint>

namespace ns3::tsch
{

/// Spaces a link's probes so that, in the long run, there are at most so many for each data frame.
class ProbeBudget
{
  public:
    explicit ProbeBudget(float most = 0)
        : m_most(most)
    {
    }

    /// Lets so many of the link's cells pass.
    void Wait(uint64_t cells)
    {
        m_silentCells = std::min<uint64_t>(m_silentCells + cells, UINT16_MAX);
    }

    /// Tells of a frame that was lost. The next that arrives shows whether it was a probe.
    void NoteLoss()
    {
        m_losses += m_losses < UINT8_MAX - 1;
    }

    /// Tells of a frame that arrived. It counts as a probe unless NoteTraffic() follows.
    void NoteArrival()
    {
        m_attempts = 1 + m_losses;
        m_losses = 0;
        m_debt += m_attempts;
    }

    void NoteTraffic()
    {
        m_debt = std::max(m_debt - m_attempts * (1 + m_most), 0.0F);
        m_packets += m_packets < MEMORY_PACKETS;
        m_cellsPerPacket += (m_silentCells - m_cellsPerPacket) / m_packets;
        m_silentCells = 0;
    }

    bool HasSeenTraffic() const
    {
        return m_packets > 0;
    }

    /// @return the link's cells from one data frame to the next, of late
    float GetCellsPerPacket() const
    {
        return std::max(m_cellsPerPacket, m_silentCells / 4.0F);
    }

    /// @return whether so many probes are owed that longer gaps alone would not pay them back
    bool IsInDebt() const
    {
        return m_debt > 1 + PATIENT_PACKETS * m_most;
    }

    /// @return the fewest cells of silence before a probe; 0 if none is allowed
    float GetLeastGap() const
    {
        // A packet ends a silence too, on average half way through a gap.
        return m_most == 0 ? 0
                           : 1 + GetCellsPerPacket() / (m_most + 0.5F) *
                                     (1 + m_debt / (PATIENT_PACKETS * std::max(m_most, 1.0F)));
    }

  private:
    static constexpr uint8_t MEMORY_PACKETS = 16; ///< of the mean gap between them
    static constexpr float PATIENT_PACKETS = 16;  ///< whose probes, once owed, double the gap

    float m_most;              ///< probes for each data frame
    float m_debt{0};           ///< probes beyond that
    float m_cellsPerPacket{0}; ///< moving average
    uint16_t m_silentCells{0}; ///< since the last data frame
    uint8_t m_packets{0};      ///< in that average
    uint8_t m_losses{0};       ///< since the last arrival
    uint8_t m_attempts{0};     ///< that the last arrival took
};

} // namespace ns3::tsch

#endif // TSCH_PROBE_BUDGET_H
