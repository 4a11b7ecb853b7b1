// SPDX-License-Identifier: GPL-2.0-only

#ifndef TSCH_CHANNEL_PLAN_H
#define TSCH_CHANNEL_PLAN_H

#include "ns3/tsch-frame.h"
#include "ns3/tsch-plan-messages.h"
#include "ns3/tsch-slotframe.h"

namespace ns3::tsch
{

/// The IE of a data frame, for programs that read frames.
struct SenderReport
{
    static constexpr uint32_t HISTORY_CELLS =
        detail::Report::HISTORY_CELLS;                           ///< cells that unanswered covers
    static constexpr uint32_t MAX_BYTES = 1 + HISTORY_CELLS / 8; ///< of the IE's content

    static SenderReport Read(const FeedbackIe& ie);
    void Write(FeedbackIe& ie) const;

    bool version;        ///< of the last plan received
    double idleCells;    ///< the sender's longest recent pause, rounded up on the air
    uint64_t unanswered; ///< bit k: a frame went out k + 1 cells ago, since the last ACK
};

} // namespace ns3::tsch

#endif // TSCH_CHANNEL_PLAN_H
