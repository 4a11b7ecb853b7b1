// SPDX-License-Identifier: GPL-2.0-only

#ifndef TSCH_LINK_BUDGET_H
#define TSCH_LINK_BUDGET_H

#include "ns3/mobility-model.h"
#include "ns3/tsch-chip.h"
#include "ns3/tsch-lasting-fading.h"
#include "ns3/tsch-network.h"

#include <optional>

namespace ns3::tsch
{

/// Power, chip and propagation: what the media on which signals have a strength share.
class LinkBudget
{
  public:
    /// Models of mean path loss.
    enum Propagation
    {
        LOG_DISTANCE,
        FRIIS,
        TWO_RAY
    };

    /// Models of fading over time.
    enum Fading
    {
        NO_FADING,
        NAKAGAMI,
        JAKES
    };

    virtual ~LinkBudget() = default;

    const Chip& GetChip() const;
    double GetTxPowerDbm() const;
    double GetSensitivityDbm() const;
    double GetNoiseDbm() const;

    /// One node's radio, with all that its profile leaves unset filled in.
    struct NodeRadio
    {
        Chip::Kind chip;       ///< its transceiver
        double txPowerDbm;     ///< at the antenna's port
        double antennaGainDb;  ///< for sending and receiving
        double sensitivityDbm; ///< at the antenna's port
    };

    /// @return a node's radio, once the medium is configured
    NodeRadio GetNodeRadio(uint32_t node) const;

    /// @return whether any node's radio differs from the medium's attributes
    bool HasUnequalRadios() const;

    /// @return by how much a link's own two radios do better than two of the attributes' would
    double GetAdvantageDb(uint32_t sender, uint32_t receiver) const;

    /// @return a link's margin over the sensitivity on its best channel, with its ends at a and b
    double GetMarginDb(uint32_t sender, uint32_t receiver, const Vector& a, const Vector& b) const;

    /// @return each channel's power gain between two places, without fading over time
    PerChannel<float> GetGains(const Vector& a, const Vector& b) const;

    /// Puts the network on a site, before the medium is configured.
    void SetPremises(Ptr<Premises> premises);

    /// @return null on an empty plane
    Ptr<const Premises> GetPremises() const;

    /// @return the gain between two places without what is drawn for a run, or measured for that
    /// pair
    double GetUsualGainDb(const Vector& a, const Vector& b) const;

    /// @return a link's chance of carrying a long frame through clean air, over all channels and
    /// fades
    double GetDelivery(uint32_t sender,
                       uint32_t receiver,
                       const Vector& a,
                       const Vector& b,
                       ChannelSet channels) const;

    /// @return whether the gains are known, and not those of a user's own models
    bool KnowsGains() const;

    /// @return whether anything that lasts for a run is drawn
    bool HasLastingFading() const;

  protected:
    /// @return the options of propagation as a text, in which defaults leave no trace
    std::string DescribePaths() const;

    /// @return for each node, those that can decode its frames
    Adjacency FindAudience(const Network& network) const;

    /// Makes some nodes the neighbours of all, and lets lasting fading follow them.
    void AllowMotion(const std::vector<uint32_t>& nodes, Adjacency& audience);

    bool m_hasUsersPaths{false}; ///< a user's channel or loss models replace ours

    /// @return the TypeId of a medium that derives from this class, with its attributes
    static TypeId AddAttributes(TypeId tid);

    /// Draws the seeds of shadowing and multipath. Call it before LayOutLinks().
    void SeedLastingFading(int64_t stream);

    /// Makes the models. Throws a ConfigError. @return who disturbs whom
    Adjacency LayOutLinks(const Network& network);

    /// The earlier name of LayOutLinks().
    Adjacency Lay(const Network& network);

    /// @return what may surprise a user about the network's links
    std::vector<std::string> WarnOfLinks(const Network& network) const;

    /// @return for each node, those with which a frame arrives above a power, on some channel and
    /// in either direction. The power holds for the attributes' receiver.
    Adjacency FindAudible(const std::vector<Vector>& positions, double dbm) const;

    /// @return the gain between two places that all channels share
    double GetFlatGainDb(const Vector& a, const Vector& b) const;

    /// @return the part of that gain which comes from the site's walls, floors and measurements
    double GetSiteGainDb(const Vector& a, const Vector& b) const;

    /// @return the distance beyond which the mean loss is more than this
    double GetDistanceAt(double lossDb) const;

    /// @return by how much shadowing and fading can lift a signal above its mean
    double GetHeadroomDb() const;

    /// @return the weakest signal that a radio counts
    double GetFloorW() const;

    Ptr<PropagationLossModel> m_pathLoss; ///< the mean alone
    Ptr<Premises> m_premises;             ///< may be null
    Ptr<Shadowing> m_shadowingModel;      ///< may be null
    Ptr<Multipath> m_multipathModel;      ///< may be null
    Ptr<PathFading> m_fadingModel;        ///< may be null

  private:
    Ptr<PropagationLossModel> MakePathLoss(double range) const;
    Ptr<PathFading> MakeFading() const;

    /// @return as FindAudible(), if all radios were the attributes'
    Adjacency FindAudibleAmongEquals(const std::vector<Vector>& positions, double dbm) const;
    /// @return the same on a site
    Adjacency FindAudibleOnSite(const std::vector<Vector>& positions, double dbm) const;

    void ReadProfiles(const Network& network);

    /// @return a warning if the weakest direction of the tree's links is below the sensitivity
    std::vector<std::string> WarnOfUnequalLinks(const Network& network) const;
    double GetMeanGainDb(double distance) const;

    /// @return the gain between two places on an empty plane, with shadowing
    double GetOpenGainDb(const Vector& a, const Vector& b) const;

    double m_txPowerDbm;                     ///< of a node without its own
    Chip::Kind m_chip;                       ///< of a node without its own
    std::optional<double> m_sensitivityDbm;  ///< instead of the chip's
    Propagation m_propagation;               ///< mean path loss
    double m_exponent;                       ///< of log-distance
    std::optional<double> m_referenceLossDb; ///< of log-distance, at 1 m
    double m_shadowingDb;                    ///< its deviation
    double m_nodeShare;                      ///< of its variance, that belongs to the two ends
    bool m_multipath;                        ///< whether gain depends on the channel
    double m_ricianK;                        ///< of multipath
    double m_delaySpreadNs;                  ///< of multipath
    Fading m_fading;                         ///< over time
    double m_nakagamiM;                      ///< shape of Nakagami fading
    double m_dopplerHz;                      ///< of Jakes fading
    double m_guardDb; ///< below the noise, where the scheduler stops counting a signal
    double m_floorDb; ///< below the noise, where a radio stops counting a signal

    std::vector<NodeRadio> m_nodeRadios; ///< by node; empty if all are alike
    double m_mostAdvantageDb{0};         ///< the most that GetAdvantageDb() can give
    double m_measuredLiftDb{0};          ///< the most that a survey adds to a path's mean gain
    uint64_t m_pathSeed{0};              ///< of shadowing and multipath
    Ptr<MobilityModel> m_here;           ///< ns-3's models of loss take two of these
    Ptr<MobilityModel> m_there;          ///< the other
};

} // namespace ns3::tsch

#endif // TSCH_LINK_BUDGET_H
