# What reports and statements call the rules. A bare name stands for every rule of that name.
format: 1

labels:
  pro_forma:             {en: Pro-forma notification, it: Comunicazione pro forma}
  notification:          {en: Notification, it: Comunicazione}
  invoice:               {en: Invoice, it: Fattura}
  deferred_invoice:      {en: Deferred invoice, it: Fattura differita}
  italian_invoice:       {en: Invoice from Italian sellers, it: Fattura dei venditori italiani}
  foreign_invoice:       {en: Invoice from foreign sellers, it: Fattura dei venditori esteri}
  deadlines.balance:     {en: Notice of net positions, it: Comunicazione dei saldi}
  debtor_payment:        {en: Payment by debtors, it: Pagamento dei debitori}
  single_buyer_payment:  {en: Payment by the single buyer, it: Pagamento dell’Acquirente Unico}
  creditor_payment:      {en: Payment to creditors, it: Pagamento ai creditori}
  late_payment:          {en: Last day for late payers, it: Termine per i pagamenti tardivi}
  second_payout:         {en: Second payment to creditors, it: Secondo pagamento ai creditori}
  guarantee_payout:      {en: Payment from a guarantee, it: Pagamento dopo l’escussione}
  late_invoice_payment:  {en: Payment of a late invoice, it: Pagamento di una fattura tardiva}
  payment_after_invoice: {en: Payment after the invoice, it: Pagamento dopo la fattura}
  deposit_refund:        {en: Refund of deposits, it: Restituzione dei depositi}
  fee_invoice:           {en: Invoice of fees, it: Fattura dei corrispettivi}
  fee_payment:           {en: Payment of fees, it: Pagamento dei corrispettivi}
  msd_invoice:           {en: Invoice of MSD fees, it: Fattura dei corrispettivi MSD}
  msd_payment:           {en: Payment of MSD fees, it: Pagamento dei corrispettivi MSD}
  access_invoice:        {en: Invoice of the access fee, it: Fattura del corrispettivo di accesso}
  access_payment:        {en: Payment of the access fee, it: Pagamento del corrispettivo di accesso}
  yearly_invoice:        {en: Invoice of the yearly fee, it: Fattura del corrispettivo annuo}
  yearly_payment:        {en: Payment of the yearly fee, it: Pagamento del corrispettivo annuo}
  invoice_received:      {en: Arrival of the invoice, it: Arrivo della fattura}
  admission:             {en: Admission, it: Ammissione}
  anniversary:           {en: Anniversary of admission, it: Anniversario dell’ammissione}

  purchases:         {en: Purchases, it: Acquisti}
  sales:             {en: Sales, it: Vendite}
  forward_purchases: {en: Forward purchases, it: Acquisti a termine}
  forward_sales:     {en: Forward sales, it: Vendite a termine}
  cde_purchases:     {en: CDE purchases, it: Acquisti su CDE}
  cde_sales:         {en: CDE sales, it: Vendite su CDE}
  fees:              {en: Trading fees, it: Corrispettivi di negoziazione}
  spot_fees:         {en: Spot market fees, it: Corrispettivi del mercato a pronti}
  mte_fees:          {en: MTE fees, it: Corrispettivi MTE}
  cde_fees:          {en: CDE fees, it: Corrispettivi CDE}
  msd_fees:          {en: MSD fees, it: Corrispettivi MSD}
  access_fee:        {en: Access fee, it: Corrispettivo di accesso}
  yearly_fee:        {en: Yearly fee, it: Corrispettivo fisso annuo}
  penalties:         {en: Penalties, it: Penali}
  default_interest:  {en: Interest on late payment, it: Interessi di mora}
  default_penalty:   {en: Penalty for an enforced guarantee, it: Penale per escussione della garanzia}

  netting.balance:      {en: Net position, it: Saldo netto}
  netting.session:      {en: Net position of the session, it: Saldo della sessione}
  guarantees.purchases: {en: Guarantee for purchases, it: Garanzia sugli acquisti}
  defaults.procedure:   {en: Default procedure, it: Procedura di inadempimento}
  own_funds:            {en: Own funds, it: Mezzi propri}
  risk_pooling:         {en: Risk pooling, it: Mutualizzazione del rischio}
  working_days:         {en: Working days, it: Giorni lavorativi}
  sepa_days:            {en: SEPA working days, it: Giorni lavorativi SEPA}
  rounding.line:        {en: Rounding of lines, it: Arrotondamento delle righe}
  rounding.vat:         {en: Rounding of VAT, it: Arrotondamento dell’IVA}

  vat_standard:       {en: Standard VAT rate, it: Aliquota IVA ordinaria}
  vat_reduced:        {en: Reduced VAT rate, it: Aliquota IVA ridotta}
  spot_fee_first:     {en: "Spot fee, first band", it: "Corrispettivo a pronti, primo scaglione"}
  spot_fee_second:    {en: "Spot fee, second band", it: "Corrispettivo a pronti, secondo scaglione"}
  spot_fee_third:     {en: "Spot fee, third band", it: "Corrispettivo a pronti, terzo scaglione"}
  spot_fee_above:     {en: "Spot fee, top band", it: "Corrispettivo a pronti, ultimo scaglione"}
  fee_first:          {en: "Fee, first band", it: "Corrispettivo, primo scaglione"}
  fee_above:          {en: "Fee, top band", it: "Corrispettivo, ultimo scaglione"}
  mte_fee:            {en: MTE fee, it: Corrispettivo MTE}
  cde_fee:            {en: CDE fee, it: Corrispettivo CDE}
  msd_fee:            {en: MSD fee, it: Corrispettivo MSD}
  own_funds_cap:      {en: Yearly limit of own funds, it: Limite annuo dei mezzi propri}
  legal_rate:         {en: Legal rate of interest, it: Tasso di interesse legale}
  bir_threshold:      {en: Least amount of a BIR, it: Importo minimo di un BIR}
  lines_per_document: {en: Lines on one document, it: Righe per documento}
  eu_members:         {en: Members of the EU, it: Stati membri dell’UE}
  operator_iban:      {en: GME’s IBAN, it: IBAN del GME}
  operator_bic:       {en: GME’s BIC, it: BIC del GME}
  operator_creditor_id: {en: GME’s creditor identifier, it: Identificativo creditore del GME}

  vat_residence:     {en: Residence for VAT, it: Residenza ai fini IVA}
  purchase_vat_code: {en: VAT code of purchases, it: Codice IVA degli acquisti}
  sale_vat_code:     {en: VAT code of sales, it: Codice IVA delle vendite}
  fee_vat_code:      {en: VAT code of fees, it: Codice IVA dei corrispettivi}
  debtor_deadline:   {en: Day on which each debtor pays, it: Giorno di pagamento di ogni debitore}
  bank_transfer:     {en: Kind of bank transfer, it: Tipo di bonifico}
  other_platforms:   {en: Other platforms, it: Altre piattaforme}

  columns.trade_id:        {en: Trade id, it: ID transazione}
  columns.participant:     {en: Participant, it: Operatore}
  columns.market:          {en: Market, it: Mercato}
  columns.side:            {en: Side, it: Lato}
  columns.flow_date:       {en: Delivery date, it: Data di flusso}
  columns.flow_hour:       {en: Hour, it: Ora}
  columns.quantity:        {en: Quantity, it: Quantità}
  columns.price:           {en: Price, it: Prezzo}
  columns.kind:            {en: Kind, it: Tipo transazione}
  columns.trade_date:      {en: Trade date, it: Data di abbinamento}
  columns.unit_code:       {en: Unit code, it: Codice unità}
  columns.unit_type:       {en: Unit type, it: Tipo unità}
  columns.supply_code:     {en: Supply code, it: Codice fornitura}
  columns.name:            {en: Name, it: Ragione sociale}
  columns.country:         {en: Country, it: Paese}
  columns.taxable:         {en: Taxable, it: Soggetto passivo}
  columns.purchase_vat:    {en: Purchase VAT, it: IVA acquisti}
  columns.sale_vat:        {en: Sale VAT, it: IVA vendite}
  columns.role:            {en: Role, it: Ruolo}
  columns.residence:       {en: Residence, it: Residenza}
  columns.vat_number:      {en: VAT number, it: Partita IVA}
  columns.account_number:  {en: Account number, it: Numero conto}
  columns.customer_code:   {en: Customer code, it: Codice cliente}
  columns.street:          {en: Street, it: Indirizzo}
  columns.city:            {en: City, it: Città}
  columns.province:        {en: Province, it: Provincia}
  columns.postcode:        {en: Postcode, it: CAP}
  columns.legal_notes:     {en: Legal notes, it: Note legali}
  columns.phone:           {en: Phone, it: Telefono}
  columns.iban:            {en: IBAN, it: IBAN}
  columns.bic:             {en: BIC, it: BIC}
  columns.mandate_id:      {en: Mandate id, it: ID mandato}
  columns.mandate_date:    {en: Mandate date, it: Data mandato}
  columns.last_collection: {en: Last collection, it: Ultimo incasso}
  columns.admitted_on:     {en: Admitted on, it: Data di ammissione}
  columns.dealer:          {en: Dealer, it: Rivenditore}
  columns.flow_interval:   {en: Interval, it: Intervallo}
  columns.event:           {en: Event, it: Evento}
  columns.order_id:        {en: Order id, it: ID offerta}
  columns.type:            {en: Type, it: Tipo}

  periods.month:   {en: Month, it: Mese}
  periods.week:    {en: Week, it: Settimana}
  periods.session: {en: Session, it: Sessione}

  guarantee_collected:     {en: Collection of the guarantee, it: Incasso della garanzia}
  msd_results:             {en: Arrival of the MSD results, it: Arrivo degli esiti MSD}
  creditor_deadline:       {en: Day on which each creditor is paid, it: Giorno di pagamento di ogni creditore}
  seller_invoice_deadline: {en: Last day for each seller’s invoice, it: Termine per la fattura di ogni venditore}
  charges.interest:        {en: Interest, it: Interessi}
  charges.penalty:         {en: Penalty, it: Penale}
  methods.deposit:         {en: Deposit, it: Deposito}

  pun:                       {en: PUN Index, it: PUN Index}
  energy:                    {en: Energy, it: Energia}
  conventional_price:        {en: Conventional price, it: Prezzo convenzionale}
  estimated_cct:             {en: Estimated CCT, it: CCT stimato}
  estimated_imbalance_price: {en: Estimated imbalance price, it: Prezzo di sbilanciamento stimato}
  layouts.public_offers:     {en: Public offers, it: Offerte pubbliche}
