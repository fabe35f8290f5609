"""The words of headers in English, German, French, Spanish and Portuguese, by the ideas that they stand for.

A header with an idea that a field does not allow is not that field, so the last entries matter too: they
keep "Cost centre" from being a cost and "Status date" from being the time of failure.
"""

from wearline.tables.words import Vocabulary

VOCABULARY = Vocabulary(
    {
        "": "of the is has in de du des d l la le el del da do der die das en em spi concatenated utc local "
        "eur usd gbp chf ht ttc indicator flag",
        # Assets
        "asset": "asset activo ativo actif",
        "equipment": "equipment equip eq eqp eqpt equipement equipo equipamento ausrüstung betriebsmittel",
        "machine": "machine maschine anlage anlagen maquina maschinen gerät geräte device appareil",
        "unit": "unit unidad unidade unite einheit uom",
        "vehicle": "vehicle veh fahrzeug vehicule vehiculo veiculo viatura",
        "object": "technicalobject object objekt maintobject maintenanceobject",
        "place": "functionallocation functionalloc tplnr technplatz technischerplatz funcloc floc",
        "station": "workcenter workcentre arbeitsplatz",
        "tag": "tag plate licenseplate registration rego kennzeichen immatriculation matricule inventar "
        "matricula placa vin",
        "thing": "pump turbine wtg elevator lift escalator chiller boiler compressor motor engine generator "
        "transformer truck bus car van tractor trailer locomotive loco aircraft tail crane excavator "
        "forklift robot press conveyor inverter pipe watermain fleet serial pumpe aufzug kran pompe "
        "ascenseur camion bomba turbina ascensor elevador caminhao frota flota",
        "id": "id num number no nr nbr nummer numero n nº ident identifier",
        "code": "code codigo cod",
        "name": "name nom nombre nome displayname",
        "site": "site",
        "group": "group gruppe groupe grupo family famille familia",
        "class": "class klasse classe clase",
        "category": "category cat kategorie categorie categoria",
        "model": "model modell modele modelo",
        "component": "component comp subsystem assembly bauteil baugruppe komponente composant componente "
        "organe partreplaced replacedpart",
        # Moments
        "date": "at datetime date datum timestamp dt ts fecha data horodatage zeitpunkt zeitstempel",
        "time": "time uhrzeit zeit heure hora t temps tiempo tempo",
        "on": "on am",
        "off": "off",
        "to": "to bis till",
        "year": "year yr jahr annee ano",
        "start": "start started opened beginn begin began open from von anfang debut inicio abertura "
        "apertura inshop entree entrada since seit depuis desde",
        "end": "end ended finish finished fin ende fim termino until final outshop sortie salida saida",
        "completed": "completion completed resolved fixed complete completn resolution cleared reset done "
        "erledigt behoben abschluss fertigstellung termine conclusao concluido finalizacion resolucion",
        "closed": "close closed closing closure abgeschlossen cloture cierre fechamento encerramento "
        "signedoff",
        "restored": "restored restore restoration repaired backinservice returnedtoservice returntoservice "
        "return returned restart restarted resumed backup up wiederinbetriebnahme remiseenservice "
        "retablissement reprise restablecimiento retorno onroad backinsvc",
        "inservice": "inservice",
        "failure": "failed failure fail defaillance panne falla fallo averia falha avaria quebra schaden",
        "malfunction": "malfunct malfunction malfn malfunctn malf mal störung stoerung",
        "breakdown": "breakdown ausfall msaus",
        "breakdown time": "breakdowntime",  # not "break downtime"
        "down": "down",
        "outage": "outage outofservice outservice oos stillstand stoppage stopped stop shutdown arret "
        "horsservice parada paro paragem offroad outofserv outofsvc indisponivel indisponible",
        "incident": "incident fault problem prob occurred occurrence break trip alarm defect issue fehler "
        "incidente incidencia ocorrencia defaut",
        "event": "event ereignis evenement evento",
        "reported": "report reported request requested raised logged submitted received gemeldet melde "
        "demande signalement declaration solicitud reporte solicitacao",
        "notice": "notif notification notifictn meldung avis aviso nota",
        "created": "created create creation entered erstellt angelegt erfasst creacion criacao geracao",
        "actual": "actual act ist reel reelle real",
        "basic": "basic bas bsc eck base",
        "estimated": "estimated est expected forecast voraussichtlich prevu prevue estimado previsto "
        "prevista",
        "installed": "installed install installation commissioned commissioning startup inbetriebnahme "
        "availableforuse laid einbau miseenservice pose instalacion instalacao puestaenmarcha "
        "puestaenservicio fechadealta erstzulassung",
        "built": "built build construction constructed manufactured manufacture bau fabrication fabricacion "
        "fabricacao yom vintage",
        "bought": "purchase purchased acquisition acquired effective anschaffung kauf achat compra "
        "adquisicion aquisicao",
        "retired": "retired retirement retire decommissioned decommission decommissioning disposed disposal "
        "scrap scrapped removed removal abandoned sold inactive stillgelegt stilllegung ausgemustert "
        "verschrottet ausserbetriebnahme reforme rebut baja retirado retiro baixa desativado abgang",
        "active": "active exists exist inuse aktiv",
        # Orders
        "order": "work order wo workorder job auftrag ordre ot orden ordem os travail trabajo trabalho ord",
        "maintenance": "maintenance maint instandhaltung wartung mantenimiento manutencao intervention "
        "intervencion intervencao service mtto mantencion",
        "repair": "repair reparatur instandsetzung reparation reparacion reparo",
        "type": "type",
        "kind": "art typ tipo nature kind",
        "reason": "reason grund motif raison motivo razon activity",
        "status": "status sts stage state zustand statut etat estado situacao lifecycle",
        "system": "system sys syst",
        "preventive": "preventive pm preventative ppm vorbeugend präventiv preventif preventivo preventiva",
        "planned": "planned scheduled plan schedule sched target targ required due geplant planifie "
        "programado programada planificado planejado planejada",
        "unplanned": "unplanned unscheduled upm corrective forced ungeplant correctif correctivo corretiva",
        "cancelled": "cancelled canceled deleted void voided archive docstatus storniert annule cancelado "
        "anulado",
        # Amounts
        "downtime": "downtime ausfallzeit stillstandszeit standzeit hourslost timelost losttime "
        "indisponibilite immobilisation inactividad minuteslost",
        "downtime span": "dtmin dtmins dtminutes dthrs dthours",  # alone, "dt" is a date
        "duration": "duration dur dauer duree duracion duracao elapsed ttr mttr",
        "span": "hours hour hrs hr h minutes mins min seconds secs sec s days weeks months years stunden std "
        "ms minuten tage jahre heures jours ans horas minutos dias anos",
        "cost": "cost kosten cout costo coste custo",
        "outside cost": "fremdleistungen",
        "currency": "currency waers währung waehrung devise moneda moeda",
        "invoice": "invoice rechnung facture factura fatura",
        "sundry": "other misc internal travel freight overhead sonstige autres otros outros",
        "amount": "amount betrag montant importe spend amt expense gasto despesa",
        "price": "price value preis wert prix valeur precio preco charge fee bill",
        "amount price": "valor",
        "total": "total tot gesamt sum",
        "labour": "labor labour lab lohn arbeit maindoeuvre manodeobra maodeobra lbr",
        "parts": "part spare ersatzteil teile piece repuesto peca prt",
        "material": "material mat werkstoff materiau materiel materiales materiais",
        "outside": "serv tool contractor external outside commercial vendor fremd sublet",
        "meter": "meter meter1 odometer odo odom hourmeter hourmeter1 mileage miles km kilometers "
        "kilometres smu smr operatinghours runninghours runhours runtime enginehours machinehours cycles "
        "zähler zählerstand kilometerstand betriebsstunden compteur kilometrage horometro odometro "
        "kilometraje contador horimetro hodometro quilometragem",
        "reading": "reading releve lectura leitura",
        "current": "current latest aktuell aktueller actuel atual",
        "age": "age alter edad antiguedad idade",
        "length": "length len shapelength länge laenge longueur longitud comprimento extensao",
        "size": "size größe groesse taille tamano tamanho",
        "replacement": "replacement replace renewal ersatz wiederbeschaffung remplacement reemplazo "
        "reposicion reposicao substituicao",
        "reward": "reward revenue earnings",
        "rate": "rate per",
        "yearly": "yearly annual jährlich annuel anual",
        "consequence": "consequence folge consecuencia consequencia",
        "life": "servicelife usefullife designlife expectedlife lifeexpectancy nutzungsdauer lebensdauer "
        "dureedevie vidautil",
        "keep": "keep behalten conserver conservar manter",
        # SAP's own names
        "equipment id": "equnr",
        "malfunction start date": "ausvn",
        "malfunction start time": "auztv",
        "malfunction end date": "ausbs",
        "malfunction end time": "auztb",
        "notice date": "qmdat",
        "notice time": "mzeit",
        "actual start date": "gstri",
        "actual start time": "gsuzi",
        "actual end date": "getri",
        "actual end time": "geuzi",
        "basic start date": "gstrp eckstarttermin",
        "basic start time": "gsuzp",
        "basic end date": "gltrp eckendtermin",
        "basic end time": "gluzp",
        "breakdown duration": "auszt",
        "order type": "auart auftragsart",
        "notice type": "qmart meldungsart",
        "system status": "sttxt",
        "object type": "eqart objektart",
        "installed date": "inbdt",
        "built year": "baujj",
        "bought date": "ansdt",
        "text": "description desc text message comment note remark subject summary title beschreibung "
        "bezeichnung kurztext bemerkung libelle commentaire descripcion descricao action symptom",
        "text cause": "cause ursache causa",
        "other": "center centre priority prio severity criticality shift operator technician user by team "
        "crew warranty modified changed change updated write last next parent superior ticket record row "
        "index supplier manufacturer department week month count quantity qty "
        "ytd ltd cumulative monteur techniker technicien tecnico mechanic schicht turno alteracao "
        "weekday trade craft garage workshop product intervenant responsable responsavel",
    }
)
