// SPDX-License-Identifier: GPL-2.0-only

#include "tsch-channel-plan.h"

#include <algorithm>
#include <cmath>

namespace ns3::tsch
{

SenderReport
SenderReport::Read(const FeedbackIe& ie)
{
    const detail::Report report = detail::Report::Read(ie);
    return {report.version, std::exp2(report.pause / 4.0) - 1, report.unanswered};
}

void
SenderReport::Write(FeedbackIe& ie) const
{
    const double steps = std::min(std::ceil(4 * std::log2(1 + idleCells)), 127.0);
    detail::Report{unanswered, static_cast<uint8_t>(steps), version}.Write(ie);
}

} // namespace ns3::tsch
