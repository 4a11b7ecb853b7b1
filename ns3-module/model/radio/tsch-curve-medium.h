// SPDX-License-Identifier: GPL-2.0-only

#ifndef TSCH_CURVE_MEDIUM_H
#define TSCH_CURVE_MEDIUM_H

#include "ns3/tsch-collision-medium.h"

namespace ns3::tsch
{

/// A radio on which a curve gives each link's delivery from its length, whatever the frame's. Of
/// frames that meet, one that is enough stronger than all the others survives.
class CurveMedium : public CollisionMedium
{
  public:
    /// @return the object TypeId
    static TypeId GetTypeId();

    void AssignLayoutStream(int64_t stream) override;
    const Adjacency& Configure(const Network& network) override;
    const PerChannel<double>& GetOdds(uint32_t sender) override;
    const PerChannel<double>& GetLinkOdds(uint32_t sender, uint32_t receiver) override;
    bool NeedsEveryListen() const override;
    std::optional<double> FindDistance(double pdr) const override;

  protected:
    /// What a curve says of one link.
    struct Quality
    {
        double dbm; ///< the signal's strength
        double pdr; ///< the chance that a frame arrives if it meets no other
    };

    /// @return the distance beyond which a frame neither arrives nor disturbs
    virtual double GetReachM() const = 0;

    /// @param luck the link's own, uniform from 0 to 1; 0.5 for the usual link
    virtual Quality Judge(double metres, double luck) const = 0;

  private:
    /// A sender that a node hears.
    struct Link
    {
        uint32_t sender;   ///< node index
        double milliwatts; ///< the signal's strength
        double pdr;        ///< the chance that a frame arrives if it meets no other
    };

    const Transmission* Pick(uint32_t listener, uint8_t channel) override;
    bool Reaches(const Frame& frame, uint32_t listener, uint8_t channel) override;
    double GetPdr(uint32_t sender, uint32_t listener) const;

    double m_captureDb;                     ///< by which a frame must outdo the others
    uint64_t m_layoutSeed{0};               ///< of the links' luck
    std::vector<std::vector<Link>> m_links; ///< by listener, rising in sender
};

} // namespace ns3::tsch

#endif // TSCH_CURVE_MEDIUM_H
