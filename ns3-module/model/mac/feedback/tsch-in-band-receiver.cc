// SPDX-License-Identifier: GPL-2.0-only

#include "tsch-in-band-receiver.h"

#include <utility>

namespace ns3::tsch
{

InBandReceiver::InBandReceiver(Ptr<ChannelSelector> selector,
                               Ptr<const Slotframe> slotframe,
                               uint32_t sender,
                               bool idleIsLoss)
    : InBandReceiver(
          selector,
          [slotframe, sender](const Opportunity& cell) {
              return slotframe->GetOpportunity(sender, cell.index + 1);
          },
          slotframe->hopping.GetAllChannels(),
          idleIsLoss)
{
}

InBandReceiver::InBandReceiver(Ptr<ChannelSelector> selector,
                               NextCell next,
                               ChannelSet channels,
                               bool idleIsLoss)
    : m_selector(selector),
      m_next(std::move(next)),
      m_channels(channels),
      m_idleIsLoss(idleIsLoss)
{
}

void
InBandReceiver::LimitProbes(double most)
{
    if (!m_selector->LimitProbes(most) && most > 0)
    {
        m_probes.emplace(most);
    }
}

SelectorNews
InBandReceiver::GetNews() const
{
    SelectorNews news = m_selector->GetNews();
    if (m_probes)
    {
        constexpr float LONGEST_GAP = 8000; // that a plan can hold for
        const float gap = m_probes->GetLeastGap();
        const bool mayProbe = m_probes->HasSeenTraffic() && !m_probes->IsInDebt();
        news.probeAfter = gap < LONGEST_GAP && mayProbe ? gap : 0;
        // Such a selector does not know where to go after a change, so waiting would only delay.
        news.framesFirst = true;
    }
    return news;
}

uint8_t
InBandReceiver::StartListen(const Opportunity& cell)
{
    return m_core.StartListen(m_cell = cell);
}

void
InBandReceiver::ReceiveData(const FeedbackIe& dataIe, FeedbackIe& ackIe)
{
    // A mote has the choices ready. Here they are made only if needed, from the same knowledge.
    const SelectorNews news = GetNews();
    m_core.Answer(m_cell, dataIe, ackIe, news, [&](uint8_t half) {
        return MakeChoices(half, news);
    });
}

void
InBandReceiver::NoteTraffic(uint32_t frameBytes, uint32_t probeBytes)
{
    constexpr double ATTEMPT_BYTES =
        34; // that take as much energy as the preamble and the wait for an ACK
    m_selector->NoteProbeCost((probeBytes + ATTEMPT_BYTES) / (frameBytes + ATTEMPT_BYTES));
    m_hasTraffic = true;
}

void
InBandReceiver::FinishListen(bool received)
{
    m_core.FinishListen(m_cell,
                        received,
                        m_idleIsLoss,
                        [this](uint64_t asn, uint8_t channel, bool success) {
                            m_selector->Observe(asn, channel, success);
                            if (m_probes)
                            {
                                success ? m_probes->NoteArrival() : m_probes->NoteLoss();
                            }
                        });
    if (m_probes && received && m_cell.period > 0)
    {
        // A node sleeps through the cells that no frame reaches, so they are counted by the time.
        m_probes->Wait((m_cell.asn - std::exchange(m_countedAsn, m_cell.asn)) * m_cell.cells /
                       m_cell.period);
        if (std::exchange(m_hasTraffic, false))
        {
            m_probes->NoteTraffic();
        }
    }
}

void
InBandReceiver::NoteNewCells()
{
    m_core.NoteNewCells();
}

PlanChoices
InBandReceiver::MakeChoices(uint8_t half, SelectorNews news) const
{
    std::array<Opportunity, ChannelPlan::PICKS> cells;
    Opportunity cell = m_cell;
    for (Opportunity& found : cells)
    {
        // Within two slotframes every cell has been in both halves.
        for (uint32_t left = 2 * m_cell.cells + 2; left > 0; --left)
        {
            cell = m_next(cell);
            if (cell.index % 2 == half)
            {
                break;
            }
        }
        found = cell;
    }
    return m_core.MakeChoices(cells, m_channels, news, [this](const Opportunity& each) {
        return m_selector->Select(each);
    });
}

} // namespace ns3::tsch
