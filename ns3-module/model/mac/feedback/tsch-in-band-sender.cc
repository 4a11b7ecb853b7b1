// SPDX-License-Identifier: GPL-2.0-only

#include "tsch-in-band-sender.h"

namespace ns3::tsch
{

uint8_t
InBandSender::StartTransmit(const Opportunity& cell, FeedbackIe& dataIe)
{
    return m_core.StartTransmit(m_cell = cell, dataIe);
}

void
InBandSender::ReceiveAck(const FeedbackIe& ackIe)
{
    m_core.ReceiveAck(m_cell, ackIe);
}

void
InBandSender::NoteNewCells()
{
    m_core.NoteNewCells();
}

uint64_t
InBandSender::GetProbeAsn() const
{
    return m_core.GetProbeAsn();
}

bool
InBandSender::ProbesFirst() const
{
    return m_core.ProbesFirst();
}

} // namespace ns3::tsch
