// SPDX-License-Identifier: GPL-2.0-only

#ifndef TSCH_SPECTRUM_MEDIUM_H
#define TSCH_SPECTRUM_MEDIUM_H

#include "ns3/propagation-loss-model.h"
#include "ns3/tsch-burst-interference.h"
#include "ns3/tsch-link-budget.h"
#include "ns3/tsch-spectrum-radio.h"

#include <map>
#include <memory>

namespace ns3::tsch
{

/// ns-3's IEEE 802.15.4 PHY and error model, on a spectrum channel that other radios share.
class SpectrumMedium : public Medium, public LinkBudget
{
  public:
    /// @return the object TypeId
    static TypeId GetTypeId();

    void AddInterference(Ptr<Interference> interference) override;
    void AssignLayoutStream(int64_t stream) override;
    const Adjacency& Configure(const Network& network) override;
    std::vector<std::string> GetWarnings(const Network& network) const override;
    void Attach(uint32_t node, Ptr<NetDevice> device, RadioUser* user) override;
    void Start() override;
    int64_t AssignStreams(int64_t stream) override;
    void StartSlot(uint64_t asn) override;
    void Transmit(uint32_t node, uint8_t channel, const Frame& data) override;
    void TransmitIfClear(uint32_t node, uint8_t channel, const Frame& data) override;
    void Listen(uint32_t node, uint8_t channel) override;
    void SampleListen(uint32_t node) override;
    void Sense(uint32_t node, ChannelSet channels) override;
    void FinishSlot() override;
    Time GetRadioOnTime(uint32_t node) const override;

    const Adjacency* GetAudience() const override;
    bool NeedsEveryListen() const override;
    void SetMoving(const std::vector<uint32_t>& nodes) override;

    /// Uses a channel of the user's, with its own models of loss and delay.
    void SetSpectrumChannel(Ptr<SpectrumChannel> channel);

    /// Uses a model of the user's instead of the options of propagation. Several add up.
    void AddPropagationLossModel(Ptr<PropagationLossModel> loss);

    /// @return the channel, for other radios to share, once a node is attached
    Ptr<SpectrumChannel> GetSpectrumChannel() const;

  private:
    void DoDispose() override;
    void MakeChannel();

    /// @return the earlier network's medium whose channel this one shares, or null
    Ptr<SpectrumMedium> FindHost() const;

    /// @return whether a frame that a node's PHY has received counts
    bool PassesLink(const Frame& frame, uint32_t listener) const;

    /// Hands an ACK to the node that waits for it, whatever its PHY makes of the signal.
    void CarryAck(const Frame& frame, uint8_t channel, int64_t startUs);

    /// @return the weakest signal that the keenest radio counts
    double GetLowestFloorW() const;

    bool m_prune;           ///< whether to use a PrunedChannel
    bool m_hasLosslessAcks; ///< whether nothing destroys an ACK
    double m_linkPdr;       ///< chance of each frame and ACK that nothing disturbs

    Adjacency m_audience;                                 ///< who can decode whom
    uint64_t m_seed{0};                                   ///< of the medium's own draws
    double m_range{0};                                    ///< to which the path loss is fitted
    std::vector<Ptr<PropagationLossModel>> m_usersLosses; ///< instead of ours
    Adjacency m_reach;                                    ///< who disturbs whom
    std::map<std::pair<Chip::Kind, double>, std::shared_ptr<const ReceiveFilter>>
        m_filters;                                        ///< by chip and antenna gain
    std::vector<RadioUser*> m_users;                      ///< by node
    Ptr<SpectrumChannel> m_channel;                       ///< the air
    std::vector<Ptr<BurstInterference>> m_sources;        ///< foreign radios
    std::vector<Ptr<RecordedInterference>> m_recordings;  ///< of foreign air
    std::vector<std::unique_ptr<SpectrumRadio>> m_radios; ///< by node
};

} // namespace ns3::tsch

#endif // TSCH_SPECTRUM_MEDIUM_H
