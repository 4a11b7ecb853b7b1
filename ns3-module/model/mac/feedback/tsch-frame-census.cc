// SPDX-License-Identifier: GPL-2.0-only

#include "tsch-frame-census.h"

#include <algorithm>
#include <numeric>
#include <utility>

namespace ns3::tsch
{

namespace detail
{

void
FrameCensus::Add(uint8_t channel, uint32_t attempts, uint32_t failures)
{
    m_attempts[channel] += attempts;
    m_failures[channel] += failures;
    // A busy relay reports the shares of all that it has counted, as if from fewer frames.
    while (m_attempts[channel] > MOST_COUNTED)
    {
        m_attempts[channel] /= 2;
        m_failures[channel] /= 2;
    }
}

void
FrameCensus::Read(const FeedbackIe& ie, const Taker& take)
{
    for (uint32_t at = 0; at + ENTRY_BYTES <= ie.size; at += ENTRY_BYTES)
    {
        const uint32_t bits = ie.bytes[at] << 16 | ie.bytes[at + 1] << 8 | ie.bytes[at + 2];
        take(FIRST_CHANNEL + (bits >> 20), bits >> 10 & MOST_COUNTED, bits & MOST_COUNTED);
    }
}

void
FrameCensus::Write(FeedbackIe& ie, uint32_t room, bool isRetry, int64_t nowNs)
{
    if (!isRetry)
    {
        m_report.size = 0;
        PerChannel<uint32_t> left = m_attempts;
        while (nowNs >= m_dueNs && m_report.size + ENTRY_BYTES <= m_report.bytes.size())
        {
            uint32_t& most = *std::ranges::max_element(left.values);
            if (most == 0)
            {
                break;
            }
            if (m_report.size + ENTRY_BYTES > room)
            {
                m_waitingSinceNs = std::min(m_waitingSinceNs, nowNs);
                break;
            }
            const uint32_t place = &most - left.values.data();
            const uint32_t bits =
                place << 20 | std::exchange(most, 0) << 10 | m_failures.values[place];
            for (int shift : {16, 8, 0})
            {
                m_report.bytes[m_report.size++] = bits >> shift;
            }
        }
    }
    if (m_report.size <= room)
    {
        ie = m_report;
    }
}

void
FrameCensus::NoteReported(int64_t nowNs)
{
    Read(std::exchange(m_report, {}),
         [this](uint8_t channel, uint32_t attempts, uint32_t failures) {
             m_attempts[channel] -= std::min(attempts, m_attempts[channel]);
             m_failures[channel] =
                 std::min(m_failures[channel] - std::min(failures, m_failures[channel]),
                          m_attempts[channel]);
         });
    m_dueNs = nowNs + PERIOD_NS;
    m_waitingSinceNs = INT64_MAX;
}

bool
FrameCensus::TakeIsOverdue(int64_t nowNs)
{
    // Where packets only go down, a relay counts many frames and sends none up.
    constexpr uint32_t MANY_ATTEMPTS = 24;
    if (std::accumulate(m_attempts.values.begin(), m_attempts.values.end(), 0U) >= MANY_ATTEMPTS)
    {
        m_waitingSinceNs = std::min(m_waitingSinceNs, nowNs);
    }
    const bool isOverdue = nowNs - 4 * PERIOD_NS >= m_waitingSinceNs;
    m_waitingSinceNs = isOverdue ? INT64_MAX : m_waitingSinceNs;
    return isOverdue;
}

} // namespace detail

} // namespace ns3::tsch
