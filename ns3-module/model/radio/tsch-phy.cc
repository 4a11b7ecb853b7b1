// SPDX-License-Identifier: GPL-2.0-only

#include "tsch-phy.h"

#include "ns3/error-model.h"
#include "ns3/lr-wpan-lqi-tag.h"
#include "ns3/lr-wpan-spectrum-signal-parameters.h"
#include "ns3/lr-wpan-spectrum-value-helper.h"
#include "ns3/mobility-model.h"
#include "ns3/packet-burst.h"
#include "ns3/packet.h"
#include "ns3/pointer.h"
#include "ns3/simulator.h"
#include "ns3/tsch-decibels.h"
#include "ns3/tsch-timing.h"

#include <algorithm>
#include <cmath>

namespace ns3::tsch
{

NS_OBJECT_ENSURE_REGISTERED(Phy);

using namespace lrwpan;

/// Tells the stock class the fate of the frame that has just ended.
class Phy::Verdict : public ErrorModel
{
  public:
    /// @param phy the owner
    /// @param users a model that the user had set, which still has its say; may be null
    Verdict(Phy* phy, Ptr<ErrorModel> users)
        : m_phy(phy),
          m_users(users)
    {
    }

  private:
    bool DoCorrupt(Ptr<Packet> bytes) override
    {
        const bool isDestroyed = m_phy->JudgeFrame();
        return (m_users && m_users->IsCorrupt(bytes)) || isDestroyed;
    }

    void DoReset() override
    {
    }

    Phy* m_phy;              ///< the owner
    Ptr<ErrorModel> m_users; ///< may be null
};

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
    m_receiving.reset();
    m_log.ForgetUntil(Time::Max());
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
    m_receiving.reset();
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
    const bool isFrame = ReceiveFilter::IsFrameOn(*signal->psd, channel) &&
                         DynamicCast<LrWpanSpectrumSignalParameters>(signal);
    const bool isFree = m_state == IEEE_802_15_4_PHY_RX_ON;
    // While it is free, the stock class gets no frame but the one to lock on.
    if (!isFrame || (isFree && (GetRestOfFrame().IsStrictlyPositive() || !StandsOut(watts))))
    {
        AdmitNoise(watts, signal->duration);
        return;
    }
    if (m_filter->GetAntennaGain() != 1)
    {
        signal = signal->Copy();
        *signal->psd *= m_filter->GetAntennaGain();
    }
    if (isFree)
    {
        Lock(StaticCast<LrWpanSpectrumSignalParameters>(signal), watts);
    }
    else
    {
        Log(watts, signal->duration);
    }
    LrWpanPhy::StartRx(signal);
}

void
Phy::AdmitNoise(double watts, Time duration)
{
    Log(watts, duration);
    // The stock class needs it only for a user who calls its own CCA or energy detection.
    auto noise = Create<SpectrumSignalParameters>();
    noise->duration = duration;
    noise->psd = Create<SpectrumValue>(GetRxSpectrumModel());
    (*noise->psd)[ReceiveFilter::GetBand(GetCurrentChannelNum())] = watts / 1e6;
    LrWpanPhy::StartRx(noise);
}

size_t
Phy::Log(double watts, Time duration)
{
    const Time now = Simulator::Now();
    if (!m_receiving)
    {
        m_log.ForgetUntil(now - MicroSeconds(ENERGY_DETECTION_US));
    }
    return m_log.Add({now, now + duration, watts});
}

double
Phy::GetNoiseWatts()
{
    return LrWpanSpectrumValueHelper::TotalAvgPower(GetNoisePowerSpectralDensity(),
                                                    GetCurrentChannelNum());
}

bool
Phy::StandsOut(double watts)
{
    constexpr double LOWEST_SINR_DB =
        -5; // as the stock class: below it, a tenth of the bits are wrong
    return watts > FromDb(LOWEST_SINR_DB) * (m_log.GetWatts(Simulator::Now()) + GetNoiseWatts());
}

void
Phy::Lock(Ptr<LrWpanSpectrumSignalParameters> frame, double watts)
{
    m_receiving.reset();
    m_receiving = Log(watts, frame->duration);
    m_received = *frame->packetBurst->Begin();
    const auto* sender = dynamic_cast<const Phy*>(PeekPointer(frame->txPhy));
    m_locked = sender ? sender->m_sent : nullptr;

    // From ns-3 3.47 on, the stock class would decide anew at the end of the preamble.
    [](auto& signal) {
        if constexpr (requires { signal.preambleDuration; })
        {
            signal.preambleDuration = Time(0);
        }
    }(*frame);

    // Looked at for each frame, since a user can set a model of their own at any time.
    static const auto ACCESSOR = [] {
        TypeId::AttributeInformation attribute;
        LrWpanPhy::GetTypeId().LookupAttributeByName("PostReceptionErrorModel", &attribute);
        return attribute.accessor;
    }();
    PointerValue model;
    ACCESSOR->Get(this, model);
    if (!DynamicCast<Verdict>(model.GetObject()))
    {
        const auto verdict = CreateObject<Verdict>(this, model.Get<ErrorModel>());
        verdict->Enable(); // whatever default the user has given to error models
        SetPostReceptionErrorModel(verdict);
    }
}

bool
Phy::JudgeFrame()
{
    constexpr int64_t BIT_NS = 4000;
    if (!m_receiving || Simulator::Now() < m_log.Get(*m_receiving).end)
    {
        return true; // the reception was broken off
    }
    const size_t place = *std::exchange(m_receiving, std::nullopt);
    const double watts = m_log.Get(place).watts;
    const double noise = GetNoiseWatts();
    bool isDestroyed = false;
    double quality = 255;
    m_log.VisitStretches(place, [&](Time length, double others) {
        const auto bits = (length.GetNanoSeconds() + BIT_NS - 1) / BIT_NS;
        const double chance = m_errors->GetChunkSuccessRate(watts / (others + noise), bits);
        isDestroyed |= m_fate->GetValue() < 1 - chance;
        quality *= chance;
    });
    LrWpanLqiTag tag(static_cast<uint8_t>(quality));
    std::exchange(m_received, nullptr)->ReplacePacketTag(tag);
    return isDestroyed;
}

void
Phy::MeasureEnergy(std::function<void(uint8_t)> report)
{
    Simulator::Schedule(MicroSeconds(ENERGY_DETECTION_US), [this, from = Simulator::Now(), report] {
        // The levels span 10 to 40 dB above the sensitivity.
        const double dbm = 10 * std::log10(m_log.GetMeanWatts(from, Simulator::Now())) + 30;
        report(
            static_cast<uint8_t>(255 * std::clamp((dbm - GetRxSensitivity() - 10) / 30, 0.0, 1.0)));
    });
}

int64_t
Phy::AssignStreams(int64_t stream)
{
    m_fate->SetStream(stream);
    return 1;
}

void
Phy::SetErrorModel(Ptr<LrWpanErrorModel> model)
{
    m_errors = model;
}

Ptr<LrWpanErrorModel>
Phy::GetErrorModel() const
{
    return m_errors;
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
    const Time rest = m_receiving ? m_log.Get(*m_receiving).end - Simulator::Now() : Time(-1);
    return rest.IsStrictlyNegative() ? Time(0) : std::max(rest, TimeStep(1));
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
