// SPDX-License-Identifier: GPL-2.0-only

#ifndef TSCH_FRAME_CENSUS_H
#define TSCH_FRAME_CENSUS_H

#include "ns3/tsch-channel-set.h"
#include "ns3/tsch-feedback-ie.h"

#include <functional>

namespace ns3::tsch
{

namespace detail
{

/**
 * One node's count of frames by channel, with those that its children have reported. It travels
 * towards a gateway in the IE of frames that go there anyway. docs/selectors.md has the format.
 */
class FrameCensus
{
  public:
    /// Takes a channel, its attempts, and those of them that failed.
    using Taker = std::function<void(uint8_t, uint32_t, uint32_t)>;

    void Add(uint8_t channel, uint32_t attempts, uint32_t failures);

    /// Passes on the counts of a report.
    static void Read(const FeedbackIe& ie, const Taker& take);

    /**
     * Fills in the IE of a frame to the time source, if a report is due.
     * @param room the bytes that the frame has for the IE's content
     * @param isRetry a retry repeats the report, as its receiver ignores it if it has the frame
     */
    void Write(FeedbackIe& ie, uint32_t room, bool isRetry, int64_t nowNs);

    /// Tells that a frame with a report has been acknowledged.
    void NoteReported(int64_t nowNs);

    /// @return true once for each long while in which no frame has taken the report
    bool TakeIsOverdue(int64_t nowNs);

  private:
    static constexpr uint32_t ENTRY_BYTES = 3; ///< a channel in 4 bits, and two counts in 10 each
    static constexpr uint32_t MOST_COUNTED = 1023;       ///< in an entry
    static constexpr int64_t PERIOD_NS = 30'000'000'000; ///< between reports, at least

    PerChannel<uint32_t> m_attempts;     ///< not yet reported
    PerChannel<uint32_t> m_failures;     ///< likewise
    FeedbackIe m_report{};               ///< of the frame under way
    int64_t m_dueNs{0};                  ///< of the next report
    int64_t m_waitingSinceNs{INT64_MAX}; ///< since when it has waited for a frame with room
};

} // namespace detail

} // namespace ns3::tsch

#endif // TSCH_FRAME_CENSUS_H
