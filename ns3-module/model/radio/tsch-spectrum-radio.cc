// SPDX-License-Identifier: GPL-2.0-only

#include "tsch-spectrum-radio.h"

#include "ns3/simulator.h"
#include "ns3/tsch-frame-codec.h"
#include "ns3/tsch-timing.h"

namespace ns3::tsch
{

SpectrumRadio::SpectrumRadio(Ptr<Phy> phy,
                             RadioUser* user,
                             const Monitor& monitor,
                             const SlotTemplate& times,
                             Gate gate)
    : m_phy(phy),
      m_user(user),
      m_monitor(monitor),
      m_times(times),
      m_gate(std::move(gate))
{
    // The arguments after the bytes differ between releases of ns-3.
    phy->SetPdDataIndicationCallback(lrwpan::PdDataIndicationCallback(
        [this](uint32_t, Ptr<Packet> bytes, auto...) { Receive(bytes); }));
}

SpectrumRadio::~SpectrumRadio()
{
    m_phy->ForgetSignals();
    m_phy->Dispose();
}

Ptr<Phy>
SpectrumRadio::GetPhy() const
{
    return m_phy;
}

void
SpectrumRadio::Transmit(uint8_t channel, const Frame& data)
{
    m_channel = channel;
    m_expectsAck = true;
    Simulator::Schedule(MicroSeconds(m_times.GetFrameStartUs()), &SpectrumRadio::Send, this, &data);
}

void
SpectrumRadio::TransmitIfClear(uint8_t channel, const Frame& data)
{
    m_channel = channel;
    m_expectsAck = true;
    m_assessing = &data;
    ScheduleMeasurement(m_times.ccaOffsetUs - TURNAROUND_US, channel);
}

Time
SpectrumRadio::GetOnTime() const
{
    return m_phy->GetOnTime() + MicroSeconds(m_user->GetUnseenOnUs());
}

void
SpectrumRadio::Listen(uint8_t channel)
{
    m_channel = channel;
    m_expectsAck = false;
    ScheduleWait(m_times.GetRxOffsetUs(), m_times.rxWaitUs);
}

void
SpectrumRadio::SampleListen()
{
    m_samplesWait = true;
}

void
SpectrumRadio::Send(const Frame* frame)
{
    m_monitor(*frame, m_channel, Simulator::Now().GetMicroSeconds());
    m_phy->Send(m_channel, Encode(*frame), frame);
    if (m_expectsAck && frame->destination != BROADCAST_ADDRESS)
    {
        ScheduleWait(GetAirtimeUs(frame->GetSize()) + m_times.rxAckDelayUs, m_times.ackWaitUs);
    }
}

void
SpectrumRadio::ScheduleWait(int64_t delayUs, int64_t waitUs)
{
    Simulator::Schedule(MicroSeconds(delayUs - TURNAROUND_US), [this, waitUs] {
        m_phy->Listen(m_channel);
        m_waitEnd = Simulator::Schedule(
            MicroSeconds(TURNAROUND_US + waitUs - (m_samplesWait ? ENERGY_DETECTION_US : 0)),
            &SpectrumRadio::EndWait,
            this);
    });
}

void
SpectrumRadio::EndWait()
{
    if (const Time rest = m_phy->GetRestOfFrame(); rest.IsStrictlyPositive())
    {
        m_samplesWait = false; // it would measure that frame
        m_waitEnd = Simulator::Schedule(rest, &SpectrumRadio::EndWait, this);
    }
    else if (m_samplesWait)
    {
        Measure();
    }
    else
    {
        m_phy->Sleep();
    }
}

void
SpectrumRadio::Receive(Ptr<Packet> bytes)
{
    const auto decoded = m_phy->GetLockedFrame() ? std::nullopt : Decode(bytes);
    const Frame* frame = decoded ? &*decoded : m_phy->GetLockedFrame();
    if (!frame || frame->isAck != m_expectsAck || (m_gate && !m_gate(*frame)))
    {
        return;
    }
    m_waitEnd.Cancel();
    m_samplesWait = false;
    m_phy->Sleep();
    if (frame->isAck)
    {
        m_user->ReceiveAck(*frame);
    }
    else if (const Frame* ack = m_user->ReceiveData(*frame))
    {
        Simulator::Schedule(MicroSeconds(m_times.GetAckStartUs()), &SpectrumRadio::Send, this, ack);
    }
}

void
SpectrumRadio::Sense(ChannelSet channels)
{
    int64_t startUs = m_times.GetSensingOffsetUs();
    for (uint8_t channel : channels)
    {
        ScheduleMeasurement(startUs, channel);
        startUs += SENSING_STEP_US;
    }
}

void
SpectrumRadio::ScheduleMeasurement(int64_t startUs, uint8_t channel)
{
    Simulator::Schedule(MicroSeconds(startUs), [this, channel] {
        m_phy->Listen(channel);
        Simulator::Schedule(MicroSeconds(TURNAROUND_US), &SpectrumRadio::Measure, this);
    });
}

void
SpectrumRadio::Measure()
{
    m_phy->MeasureEnergy([this](uint8_t level) { EndMeasurement(level); });
}

void
SpectrumRadio::EndMeasurement(uint8_t level)
{
    constexpr double CCA_THRESHOLD_DBM = -75; // the highest that the standard allows
    m_phy->Sleep();
    // The levels 0 to 255 span 10 to 40 dB above the sensitivity.
    const Frame* frame = std::exchange(m_assessing, nullptr);
    if (std::exchange(m_samplesWait, false))
    {
        m_user->ReceiveListenEnergy(level > 0);
    }
    else if (!frame)
    {
        m_user->ReceiveEnergy(m_phy->GetCurrentChannelNum(), level > 0);
    }
    else if (m_phy->GetRxSensitivity() + 10 + level * 30.0 / 255 > CCA_THRESHOLD_DBM)
    {
        m_user->NoteBusyChannel();
    }
    else
    {
        Simulator::Schedule(
            MicroSeconds(m_times.GetFrameStartUs() - m_times.ccaOffsetUs - ENERGY_DETECTION_US),
            &SpectrumRadio::Send,
            this,
            frame);
    }
}

} // namespace ns3::tsch
