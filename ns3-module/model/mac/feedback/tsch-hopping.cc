// SPDX-License-Identifier: GPL-2.0-only

#include "tsch-hopping.h"

#include "ns3/tsch-in-band-receiver.h"
#include "ns3/tsch-in-band-sender.h"
#include "ns3/tsch-prefetch.h"

namespace ns3::tsch
{
namespace detail
{

Hopping::Hopping(const MacSettings& settings, const MacWiring& wiring, const Schedule& schedule)
    : m_settings(settings),
      m_wiring(wiring),
      m_schedule(schedule)
{
}

void
Hopping::Join(std::shared_ptr<const HoppingSequence> sequence, std::shared_ptr<LinkDirectory> links)
{
    m_sequence = m_firstSequence = std::move(sequence);
    m_links = std::move(links);
}

void
Hopping::Connect(const NodeCell& cell, Neighbor& neighbor)
{
    const bool sends = cell.Has(NodeCell::TX);
    if (sends ? neighbor.uplink != nullptr : neighbor.downlink != nullptr)
    {
        return;
    }
    const uint16_t self = m_wiring.address;
    auto& link = sends ? m_links->Get(self, cell.neighbor) : m_links->Get(cell.neighbor, self);
    // Both ends can work out a fixed selector's channel from the ASN, so it needs no feedback.
    if (!link.ideal && (m_settings.feedback == MacSettings::IDEAL || !link.selector->IsAdaptive()))
    {
        link.ideal = std::make_shared<IdealFeedback>(link.selector, m_settings.idleIsLoss);
    }
    neighbor.selectors[sends] = PeekPointer(link.selector);
    neighbor.selectorBytes = GetObjectBytes(*link.selector);
    if (sends)
    {
        neighbor.uplink = link.ideal ? std::shared_ptr<SenderFeedback>(link.ideal)
                                     : std::make_shared<InBandSender>();
        return;
    }
    auto next = [this, from = cell.neighbor](const Opportunity& now) {
        return m_schedule.FindNextCellFrom(from, now, *m_sequence);
    };
    neighbor.downlink = link.ideal;
    if (!link.ideal)
    {
        const auto receiver = std::make_shared<InBandReceiver>(link.selector,
                                                               next,
                                                               m_sequence->GetAllChannels(),
                                                               m_settings.idleIsLoss);
        if (m_settings.mostProbes)
        {
            receiver->LimitProbes(*m_settings.mostProbes);
        }
        neighbor.downlink = receiver;
    }
    neighbor.frameEffort = link.selector->GetEffort().frame;
    neighbor.energyObserver = link.selector->SensesEnergy() ? link.selector : nullptr;
}

uint8_t
Hopping::GetCommonChannel(const NodeCell& cell, const Opportunity& opportunity) const
{
    if (cell.moreOffsets == 0)
    {
        return opportunity.nominal;
    }
    // Several senders meet here, and only a rule that follows from the ASN lets them all agree.
    ChannelSelector& selector = m_links->GetCommon();
    return selector.IsAdaptive() ? opportunity.nominal : selector.Select(opportunity);
}

void
Hopping::ShareSequence(bool countsFrames)
{
    m_isShared = true;
    m_census = countsFrames ? std::make_unique<FrameCensus>() : nullptr;
}

std::shared_ptr<const HoppingSequence>
Hopping::GetSharedSequence() const
{
    return m_isShared ? m_sequence : nullptr;
}

void
Hopping::AdoptSequence(std::shared_ptr<const HoppingSequence> sequence)
{
    m_sequence = sequence ? sequence : m_sequence;
}

void
Hopping::ForgetSequence()
{
    if (m_census)
    {
        *m_census = {};
    }
    else
    {
        m_sequence = m_firstSequence;
    }
}

void
Hopping::Lead(Listener listener)
{
    m_leads = m_isShared && listener;
    m_listener = m_leads ? std::make_unique<Listener>(std::move(listener)) : nullptr;
}

void
Hopping::ReviseSequence(uint64_t asn)
{
    SequenceSelector* selector = GetSequenceSelector();
    if (!selector || asn < m_sequence->GetFromAsn())
    {
        return;
    }
    if (auto revised = selector->Revise(*m_sequence, 1e-9 * m_wiring.GetNowNs()))
    {
        if (const double noticeS = selector->GetNoticeS(); noticeS > 0)
        {
            revised->Succeed(*m_sequence,
                             asn + 1 + std::llround(1000 * noticeS / m_settings.slotMs));
        }
        m_sequence = std::make_shared<HoppingSequence>(*revised);
        (*m_listener)(m_sequence);
    }
}

void
Hopping::Count(uint8_t channel, uint32_t attempts, uint32_t failures)
{
    SequenceSelector* selector = GetSequenceSelector();
    selector ? selector->ObserveFrames(channel, attempts, failures)
             : m_census->Add(channel, attempts, failures);
}

void
Hopping::Dispose()
{
    m_links.reset();
}

} // namespace detail
} // namespace ns3::tsch
