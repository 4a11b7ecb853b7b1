// SPDX-License-Identifier: GPL-2.0-only

#ifndef TSCH_PHY_H
#define TSCH_PHY_H

#include "ns3/lr-wpan-error-model.h"
#include "ns3/lr-wpan-phy.h"
#include "ns3/random-variable-stream.h"
#include "ns3/tsch-fast-random.h"
#include "ns3/tsch-frame.h"
#include "ns3/tsch-pruned-channel.h"
#include "ns3/tsch-signal-log.h"

#include <functional>
#include <memory>
#include <optional>

namespace ns3::tsch
{

/**
 * ns-3's LrWpanPhy, made fit for hopping beside other radios. The stock class
 * - drops a signal that ends inside a frame without judging the bits that it covered,
 * - forgets every signal on the air when it changes channel,
 * - of frames that start together, locks on the one that it is handed first, and
 * - counts all power within 2.5 MHz of its centre, and none beyond.
 *
 * So this class decides which frame it locks on, and judges each stretch of it on
 * LrWpanErrorModel. The stock class keeps the states, sends, and passes frames up. It has no error
 * model, and learns of a frame's fate through its PostReceptionErrorModel.
 */
class Phy : public lrwpan::LrWpanPhy
{
  public:
    /// @return the object TypeId
    static TypeId GetTypeId();

    /// @param channel a PrunedChannel, or any other spectrum channel
    /// @param txPowerDbm transmit power
    /// @param floorW in-channel power below which a signal is ignored
    void Setup(Ptr<SpectrumChannel> channel, double txPowerDbm, double floorW);

    /// Replaces the receive filter of the generic chip.
    void SetFilter(std::shared_ptr<const ReceiveFilter> filter);

    /// Lets it hear a recording, for up to a slot after each Listen().
    void AddRecording(Ptr<const RecordedInterference> recording, int64_t slotUs);

    /// Switches the receiver on, which takes TURNAROUND_US. The radio must be off.
    void Listen(uint8_t channel);

    /// Sends a frame at once and then switches off. The radio must be off.
    void Send(uint8_t channel, Ptr<Packet> frame);

    /// The same, for a frame that other TSCH radios can take as it is. It must outlive its slot.
    void Send(uint8_t channel, Ptr<Packet> bytes, const Frame* frame);

    /// @return the frame that the receiver last locked on, if its sender gave it
    const Frame* GetLockedFrame() const;

    /// Measures for ENERGY_DETECTION_US, and gives the standard's level from 0 to 255.
    void MeasureEnergy(std::function<void(uint8_t)> report);

    /// Switches the receiver off.
    void Sleep();

    /// @return how much is left of the frame being received; zero if there is none
    Time GetRestOfFrame() const;

    /// @return the time spent in any state but off
    Time GetOnTime() const;

    /// Drops the signals that it remembers, which hold their senders.
    void ForgetSignals();

    /// Seeds the choice between frames that start together and are equally strong.
    void SeedTies(uint64_t seed);

    /// Fixes the stream that decides the fate of frames. @return 1, the number of streams
    int64_t AssignStreams(int64_t stream);

    /// Replaces the model on which frames are judged. The base class's would judge them again.
    void SetErrorModel(Ptr<lrwpan::LrWpanErrorModel> model);

    /// @return the model on which frames are judged
    Ptr<lrwpan::LrWpanErrorModel> GetErrorModel() const;

    void StartRx(Ptr<SpectrumSignalParameters> signal) override;

  private:
    class Verdict;

    /// Tunes, and forgets the signals that were admitted.
    void Tune(uint8_t channel);

    /// Takes in what passes the filter of a signal, and locks on it if it is a frame that can be.
    void Admit(Ptr<SpectrumSignalParameters> signal);

    /// Schedules what the recordings have on the channel from now on.
    void MeetRecordings(uint8_t channel);

    /// Admits noise of so many watts, as they are behind the filter.
    void AdmitNoise(double watts, Time duration);

    /// Notes a signal that starts now. @return its place in the log
    size_t Log(double watts, Time duration);

    /// @return whether a frame of so many watts stands out enough to be locked on
    bool StandsOut(double watts);

    /// Starts to receive a frame.
    void Lock(Ptr<lrwpan::LrWpanSpectrumSignalParameters> frame, double watts);

    /// Ends a reception. @return whether any stretch of the frame was destroyed
    bool JudgeFrame();

    /// @return the receiver's own noise
    double GetNoiseWatts();

    /// Admits the frames that start now, the strongest first.
    void AdmitArrivals();

    /// Follows the stock class's state.
    void NoteState(Time now, lrwpan::PhyEnumeration from, lrwpan::PhyEnumeration to);

    std::shared_ptr<const ReceiveFilter> m_filter; ///< weighs each signal
    PrunedChannel* m_pruned{nullptr}; ///< the channel, if it keeps track of the air for us
    std::vector<std::pair<Ptr<SpectrumSignalParameters>, Time>>
        m_heard;                                           ///< otherwise: signals and their ends
    std::vector<Ptr<SpectrumSignalParameters>> m_arrivals; ///< frames that start now
    std::vector<Ptr<const RecordedInterference>> m_recordings; ///< that this radio hears
    std::vector<EventId> m_replays;         ///< of their signals, in the current listen
    int64_t m_slotUs{0};                    ///< longer than any listen
    const Frame* m_sent{nullptr};           ///< by this radio, last
    const Frame* m_locked{nullptr};         ///< by this radio, last
    detail::SignalLog m_log;                ///< what has been admitted since it tuned
    std::optional<size_t> m_receiving;      ///< the locked frame's place in the log
    Ptr<Packet> m_received;                 ///< that frame's bytes, which get its link quality
    Ptr<lrwpan::LrWpanErrorModel> m_errors; ///< gives the chance of a stretch
    Ptr<UniformRandomVariable> m_fate{CreateObject<UniformRandomVariable>()}; ///< of each stretch

    FastRandom m_ties;       ///< decides between equally strong ones
    double m_txPowerDbm{0};  ///< transmit power
    double m_floorW{0};      ///< weakest signal that counts
    bool m_listening{false}; ///< between Listen() and Sleep()
    lrwpan::PhyEnumeration m_state{lrwpan::IEEE_802_15_4_PHY_TRX_OFF}; ///< of the stock PHY
    Time m_onSince; ///< when the radio last came on
    Time m_onTime;  ///< before that
};

} // namespace ns3::tsch

#endif // TSCH_PHY_H
