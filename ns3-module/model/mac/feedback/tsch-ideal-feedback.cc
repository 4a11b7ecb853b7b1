// SPDX-License-Identifier: GPL-2.0-only

#include "tsch-ideal-feedback.h"

#include <utility>

namespace ns3::tsch
{

IdealFeedback::IdealFeedback(Ptr<ChannelSelector> selector, bool idleIsLoss)
    : m_selector(selector),
      m_idleIsLoss(idleIsLoss)
{
}

void
IdealFeedback::SetSelector(Ptr<ChannelSelector> selector)
{
    m_selector = selector;
    m_channel = 0;
}

void
IdealFeedback::Choose(const Opportunity& cell)
{
    m_asn = cell.asn;
    m_channel = m_selector->Select(cell);
}

uint8_t
IdealFeedback::StartTransmit(const Opportunity& cell, FeedbackIe&)
{
    Choose(cell);
    return m_channel;
}

void
IdealFeedback::ReceiveAck(const FeedbackIe&)
{
}

uint8_t
IdealFeedback::StartListen(const Opportunity& cell)
{
    if (m_asn != cell.asn)
    {
        m_channel = 0; // chosen for a cell in which this end did something else
    }
    if (m_channel == 0 && m_idleIsLoss)
    {
        Choose(cell);
    }
    // In an idle cell that teaches nothing, any channel will do.
    return m_channel != 0 ? m_channel : cell.nominal;
}

void
IdealFeedback::ReceiveData(const FeedbackIe&, FeedbackIe&)
{
}

void
IdealFeedback::FinishListen(bool received)
{
    if (m_channel != 0)
    {
        m_selector->Observe(m_asn, std::exchange(m_channel, 0), received);
    }
}

} // namespace ns3::tsch
