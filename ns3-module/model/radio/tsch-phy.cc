// SPDX-License-Identifier: GPL-2.0-only

#include "tsch-phy.h"

#include "ns3/lr-wpan-error-model.h"
#include "ns3/lr-wpan-spectrum-signal-parameters.h"
#include "ns3/lr-wpan-spectrum-value-helper.h"
#include "ns3/mobility-model.h"
#include "ns3/packet.h"
#include "ns3/simulator.h"
#include "ns3/tsch-decibels.h"

#include <algorithm>

namespace ns3::tsch
{

NS_OBJECT_ENSURE_REGISTERED(Phy);

using namespace lrwpan;

TypeId
Phy::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::tsch::Phy").SetParent<LrWpanPhy>().SetGroupName("Tsch").AddConstructor<Phy>();
    return tid;
}

void
Phy::Setup(Ptr<SpectrumChannel> channel, double txPowerDbm, double floorW)
{
    m_txPowerDbm = txPowerDbm;
    m_floorW = floorW;
    if (!m_filter)
    {
        m_filter = std::make_shared<ReceiveFilter>();
    }
    m_pruned = PeekPointer(DynamicCast<PrunedChannel>(channel));
    SetChannel(channel);
    if (!m_pruned)
    {
        channel->AddRx(this);
    }
    SetErrorModel(CreateObject<LrWpanErrorModel>());
    TraceConnectWithoutContext("TrxState", MakeCallback(&Phy::NoteState, this));
}

void
Phy::SetFilter(std::shared_ptr<const ReceiveFilter> filter)
{
    m_filter = std::move(filter);
}

void
Phy::Tune(uint8_t channel)
{
    if (channel == GetCurrentChannelNum())
    {
        SetRxSensitivity(GetRxSensitivity()); // empties the list of signals, as retuning does
        return;
    }
    auto attributes = Create<PhyPibAttributes>();
    attributes->phyCurrentChannel = channel;
    PlmeSetAttributeRequest(phyCurrentChannel, attributes);
}

void
Phy::Listen(uint8_t channel)
{
    Tune(channel);
    m_listening = true;
    PlmeSetTRXStateRequest(IEEE_802_15_4_PHY_RX_ON);
    if (m_pruned)
    {
        m_pruned->Join(this, channel, m_filter.get());
    }
    for (const auto& [signal, end] : m_heard)
    {
        if (end > Simulator::Now())
        {
            auto rest = Create<SpectrumSignalParameters>();
            rest->psd = signal->psd;
            rest->duration = end - Simulator::Now();
            Admit(rest);
        }
    }
    MeetRecordings(channel);
}

void
Phy::AddRecording(Ptr<const RecordedInterference> recording, int64_t slotUs)
{
    m_recordings.push_back(recording);
    m_slotUs = slotUs;
}

void
Phy::MeetRecordings(uint8_t channel)
{
    for (const auto& recording : m_recordings)
    {
        const int64_t nowUs = Simulator::Now().GetMicroSeconds();
        recording->Visit(channel,
                         nowUs,
                         nowUs + m_slotUs,
                         [&](const RecordedInterference::Stretch& stretch) {
                             const int64_t startUs = std::max(stretch.startUs, nowUs);
                             if (const double watts = m_filter->Pass(stretch, channel);
                                 watts > 0 && watts >= m_floorW)
                             {
                                 // A nanosecond short, so that one level has ended when the next
                                 // starts.
                                 m_replays.push_back(Simulator::Schedule(
                                     MicroSeconds(startUs - nowUs),
                                     &Phy::AdmitNoise,
                                     this,
                                     watts,
                                     MicroSeconds(stretch.endUs - startUs) - NanoSeconds(1)));
                             }
                         });
    }
}

void
Phy::Send(uint8_t channel, Ptr<Packet> frame)
{
    Send(channel, frame, nullptr);
}

const Frame*
Phy::GetLockedFrame() const
{
    return m_locked;
}

void
Phy::Send(uint8_t channel, Ptr<Packet> bytes, const Frame* frame)
{
    m_sent = frame;
    if (channel != GetCurrentChannelNum())
    {
        Tune(channel);
    }
    SetTxPowerSpectralDensity(
        LrWpanSpectrumValueHelper().CreateTxPowerSpectralDensity(m_txPowerDbm, channel));
    PlmeSetTRXStateRequest(IEEE_802_15_4_PHY_TX_ON);
    PdDataRequest(bytes->GetSize(), bytes);
    PlmeSetTRXStateRequest(IEEE_802_15_4_PHY_TRX_OFF); // waits for the frame's end
}

void
Phy::Sleep()
{
    if (!std::exchange(m_listening, false))
    {
        return;
    }
    if (m_pruned)
    {
        m_pruned->Leave(this, GetCurrentChannelNum());
    }
    for (EventId& replay : m_replays)
    {
        replay.Cancel();
    }
    m_replays.clear();
    PlmeSetTRXStateRequest(IEEE_802_15_4_PHY_FORCE_TRX_OFF);
}

void
Phy::StartRx(Ptr<SpectrumSignalParameters> signal)
{
    if (!m_pruned)
    {
        // ns-3's channel leaves out the loss between two radios in one place.
        const auto from = signal->txPhy ? signal->txPhy->GetMobility() : nullptr;
        const auto loss = GetChannel()->GetPropagationLossModel();
        if (loss && from && GetMobility() && from->GetPosition() == GetMobility()->GetPosition())
        {
            *signal->psd *= FromDb(loss->CalcRxPower(0, from, GetMobility()));
        }
        const Time now = Simulator::Now();
        std::erase_if(m_heard, [&](const auto& old) { return old.second <= now; });
        m_heard.emplace_back(signal, now + signal->duration);
    }
    if (!m_listening)
    {
        return;
    }
    if (!ReceiveFilter::IsFrameOn(*signal->psd, GetCurrentChannelNum()) ||
        !DynamicCast<LrWpanSpectrumSignalParameters>(signal))
    {
        Admit(signal);
        return;
    }
    // All frames of a slot start at one moment, so the others are due before this event.
    if (m_arrivals.empty())
    {
        Simulator::ScheduleNow(&Phy::AdmitArrivals, this);
    }
    m_arrivals.push_back(signal);
}

void
Phy::SeedTies(uint64_t seed)
{
    m_ties = FastRandom(seed);
}

void
Phy::AdmitArrivals()
{
    if (m_arrivals.size() > 1)
    {
        auto strength = [this](const Ptr<SpectrumSignalParameters>& signal) {
            return LrWpanSpectrumValueHelper::TotalAvgPower(signal->psd, GetCurrentChannelNum());
        };
        std::ranges::stable_sort(m_arrivals, std::greater(), strength);
        // Equal distances can differ in their last bits.
        const auto equals = std::ranges::count_if(m_arrivals, [&](const auto& signal) {
            return strength(signal) >= (1 - 1e-9) * strength(m_arrivals[0]);
        });
        if (equals > 1)
        {
            std::swap(m_arrivals[0], m_arrivals[m_ties.GetBelow(equals)]);
        }
    }
    for (const auto& signal : m_arrivals)
    {
        if (m_listening)
        {
            Admit(signal);
        }
    }
    m_arrivals.clear();
}

void
Phy::Admit(Ptr<SpectrumSignalParameters> signal)
{
    const uint8_t channel = GetCurrentChannelNum();
    const double watts = m_filter->Pass(*signal->psd, channel);
    if (watts == 0 || watts < m_floorW)
    {
        return;
    }
    if (!ReceiveFilter::IsFrameOn(*signal->psd, channel))
    {
        AdmitNoise(watts, signal->duration);
        return;
    }
    if (m_filter->GetAntennaGain() != 1)
    {
        signal = signal->Copy();
        *signal->psd *= m_filter->GetAntennaGain();
    }
    HandOver(signal);
}

void
Phy::AdmitNoise(double watts, Time duration)
{
    auto noise = Create<SpectrumSignalParameters>();
    noise->duration = duration;
    noise->psd = Create<SpectrumValue>(GetRxSpectrumModel());
    (*noise->psd)[ReceiveFilter::GetBand(GetCurrentChannelNum())] = watts / 1e6;
    HandOver(noise);
}

void
Phy::HandOver(Ptr<SpectrumSignalParameters> signal)
{
    // Scheduled first, so that it runs just before the stock PHY drops the signal.
    EventId judgement = Simulator::Schedule(signal->duration, &Phy::JudgeStretch, this);
    const bool wasReceiving = m_state == IEEE_802_15_4_PHY_BUSY_RX;
    LrWpanPhy::StartRx(signal);
    if (!wasReceiving && m_state == IEEE_802_15_4_PHY_BUSY_RX)
    {
        const auto* sender = dynamic_cast<const Phy*>(PeekPointer(signal->txPhy));
        m_locked = sender ? sender->m_sent : nullptr;
        m_frameEnd = Simulator::Now() + signal->duration;
        judgement.Cancel(); // the end of the frame itself is judged anyway
    }
}

void
Phy::JudgeStretch()
{
    if (m_state != IEEE_802_15_4_PHY_BUSY_RX)
    {
        return;
    }
    // The start of any signal makes the stock PHY judge the bits since it last did.
    auto silence = Create<SpectrumSignalParameters>();
    silence->psd = Create<SpectrumValue>(GetRxSpectrumModel());
    LrWpanPhy::StartRx(silence);
}

void
Phy::NoteState(Time now, PhyEnumeration, PhyEnumeration to)
{
    if (m_state == IEEE_802_15_4_PHY_TRX_OFF)
    {
        m_onSince = now;
    }
    if (to == IEEE_802_15_4_PHY_TRX_OFF)
    {
        m_onTime += now - m_onSince;
    }
    m_state = to;
}

Time
Phy::GetRestOfFrame() const
{
    return m_state == IEEE_802_15_4_PHY_BUSY_RX
               ? std::max(m_frameEnd - Simulator::Now(), TimeStep(1))
               : Time(0);
}

Time
Phy::GetOnTime() const
{
    return m_onTime +
           (m_state == IEEE_802_15_4_PHY_TRX_OFF ? Time(0) : Simulator::Now() - m_onSince);
}

void
Phy::ForgetSignals()
{
    m_heard.clear();
    m_arrivals.clear();
}

} // namespace ns3::tsch
